format: 1
dataset: survey
model: latent_class
values: {classes: 1}
cv_cross_entropy: 0.7667536037984907
budget: {evals: 4, folds: 3, seconds: 32, cpu_seconds: 32.4, stopped: 2}
training_hash: 52ecae8d3b3b3d0698bc5c4f49e5fba9d7a3d40df0622464c51a8f638c4cc65f
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4]}}
seed: 0
on_bounds: []
widened: []
