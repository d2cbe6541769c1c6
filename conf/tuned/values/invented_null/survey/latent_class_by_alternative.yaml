format: 1
dataset: survey
model: latent_class
values: {classes: 1}
cv_cross_entropy: 0.9644875786584791
budget: {evals: 9, folds: 3, seconds: 9, cpu_seconds: 8.6, stopped: 7}
training_hash: ada567b4fa43d21a1e754f7f1852fef22b610e4fda1c9d7ca18ab4db58a40418
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
