format: 1
dataset: yogurt
model: latent_class
values: {classes: 6}
cv_cross_entropy: 0.5946955694981498
budget: {evals: 9, folds: 3, seconds: 50, cpu_seconds: 24.7, stopped: 0}
training_hash: ae8c4094101fdb6cdb8ef727e1648cc432c83d40e93cad64da6e619a5de50c1a
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 1
on_bounds: []
widened: []
