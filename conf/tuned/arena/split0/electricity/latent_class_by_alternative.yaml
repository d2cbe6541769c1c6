format: 1
dataset: electricity
model: latent_class
values: {classes: 12}
cv_cross_entropy: 0.9288036843668316
budget: {evals: 9, folds: 3, seconds: 69, cpu_seconds: 55.5, stopped: 0}
training_hash: d1480c5b0838191c2d7a78c665ef01e024564c6ec59865770bf4928d95a3ad89
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
