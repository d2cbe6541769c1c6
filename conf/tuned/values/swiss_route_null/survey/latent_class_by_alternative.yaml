format: 1
dataset: survey
model: latent_class
values: {classes: 2}
cv_cross_entropy: 0.6714432963045995
budget: {evals: 9, folds: 3, seconds: 5, cpu_seconds: 4.9, stopped: 7}
training_hash: 739b93175dda62a18f7cc7d99d3d595c45c5ce02589e45c54124490725067665
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
