format: 1
dataset: cars_us
model: latent_class
values: {classes: 2}
cv_cross_entropy: 0.8403309573989838
budget: {evals: 9, folds: 3, seconds: 38, cpu_seconds: 36.9, stopped: 6}
training_hash: 41528ff5e9ce4e70f07a02a8184e9a6417b64f48af53e4c024b1ff9b7ce5f36a
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
