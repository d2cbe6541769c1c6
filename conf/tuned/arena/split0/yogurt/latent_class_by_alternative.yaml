format: 1
dataset: yogurt
model: latent_class
values: {classes: 5}
cv_cross_entropy: 0.6749583877949
budget: {evals: 9, folds: 3, seconds: 34, cpu_seconds: 24.0, stopped: 1}
training_hash: cded3244116851b996645389a6aeda6e27943c8c8737be3afa7ca9c928677f38
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
