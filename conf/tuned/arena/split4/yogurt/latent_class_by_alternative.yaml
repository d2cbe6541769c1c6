format: 1
dataset: yogurt
model: latent_class
values: {classes: 8}
cv_cross_entropy: 0.562558976352567
budget: {evals: 9, folds: 3, seconds: 33, cpu_seconds: 16.3, stopped: 2}
training_hash: c33be25298c0972e2b6d3816014211eb107ce97e2aea0c1c27f9cf4924dc41e7
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 4
on_bounds: []
widened: []
