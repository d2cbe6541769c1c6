format: 1
dataset: survey
model: latent_class
values: {classes: 1}
cv_cross_entropy: 0.6558738390175264
budget: {evals: 9, folds: 3, seconds: 3, cpu_seconds: 3.3, stopped: 7}
training_hash: f7a5e3a2721d942ea128d35f82501dd88d47655d51d1901cd05a4164832a03ad
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
