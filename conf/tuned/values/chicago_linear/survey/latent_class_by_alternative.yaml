format: 1
dataset: survey
model: latent_class
values: {classes: 1}
cv_cross_entropy: 0.7642719659509343
budget: {evals: 4, folds: 3, seconds: 18, cpu_seconds: 9.3, stopped: 2}
training_hash: 301cfbf5a7744497b6e064d6a3b7ca8211fb86d4d0685dde3d2a132fae46c1bc
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4]}}
seed: 0
on_bounds: []
widened: []
