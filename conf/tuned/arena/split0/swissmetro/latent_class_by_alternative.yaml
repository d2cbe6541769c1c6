format: 1
dataset: swissmetro
model: latent_class
values: {classes: 8}
cv_cross_entropy: 0.5415409236132174
budget: {evals: 9, folds: 3, seconds: 232, cpu_seconds: 174.6, stopped: 0}
training_hash: 5e36923110c06635dc15032afdc3e26d9e637ca487d60f9af148b7818c8765f2
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
