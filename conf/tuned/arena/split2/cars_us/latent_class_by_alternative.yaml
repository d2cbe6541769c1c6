format: 1
dataset: cars_us
model: latent_class
values: {classes: 1}
cv_cross_entropy: 0.8538068269526237
budget: {evals: 9, folds: 3, seconds: 45, cpu_seconds: 30.2, stopped: 7}
training_hash: 682138f8a143120dd4ab5091ac8bc2b2b38283d8bcbe04164745e9243a6493d3
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 2
on_bounds: []
widened: []
