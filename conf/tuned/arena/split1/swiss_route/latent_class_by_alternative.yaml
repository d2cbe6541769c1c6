format: 1
dataset: swiss_route
model: latent_class
values: {classes: 4}
cv_cross_entropy: 0.449794940857283
budget: {evals: 9, folds: 3, seconds: 43, cpu_seconds: 21.4, stopped: 4}
training_hash: 4225dc02b7654a117244ca568d41e7df10350b9aaaef5d25cbedab7c315b972c
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 1
on_bounds: []
widened: []
