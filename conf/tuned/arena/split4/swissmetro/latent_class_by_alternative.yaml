format: 1
dataset: swissmetro
model: latent_class
values: {classes: 10}
cv_cross_entropy: 0.5611166815080614
budget: {evals: 9, folds: 3, seconds: 389, cpu_seconds: 194.0, stopped: 0}
training_hash: f1930010ce42e9a7abf2d82d5197dc446338b2e80c0e706ae18421d9071762f8
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 4
on_bounds: []
widened: []
