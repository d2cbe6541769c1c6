format: 1
dataset: cars_us
model: latent_class
values: {classes: 2}
cv_cross_entropy: 0.9075601590433434
budget: {evals: 9, folds: 3, seconds: 46, cpu_seconds: 30.9, stopped: 7}
training_hash: 4f4cc19a4a6768dc207f1a12c14c0607725becc00eeb3bbfa8fd4b2693a1041c
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 3
on_bounds: []
widened: []
