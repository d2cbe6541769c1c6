format: 1
dataset: survey
model: latent_class
values: {classes: 3}
cv_cross_entropy: 0.8203389967248186
budget: {evals: 9, folds: 3, seconds: 15, cpu_seconds: 15.5, stopped: 5}
training_hash: 46eba39c2c77c0c4ab66903836b8caccfac97e39d90a2cbc2af3c2a42a54ddfe
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
