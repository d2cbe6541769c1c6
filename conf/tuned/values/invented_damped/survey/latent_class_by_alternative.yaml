format: 1
dataset: survey
model: latent_class
values: {classes: 1}
cv_cross_entropy: 0.8339725463727948
budget: {evals: 9, folds: 3, seconds: 10, cpu_seconds: 9.5, stopped: 7}
training_hash: 52e0079297200a5af2f4d9934176ca0a6273ffc5d4f6e1102120875fb9c5e392
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
