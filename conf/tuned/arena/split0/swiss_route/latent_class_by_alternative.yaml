format: 1
dataset: swiss_route
model: latent_class
values: {classes: 6}
cv_cross_entropy: 0.4585589682475409
budget: {evals: 9, folds: 3, seconds: 31, cpu_seconds: 27.8, stopped: 2}
training_hash: bdfb3ce7d668f1ab8e4a579fa2eaa91ac5a13a699157ae25519e7fd3bcdebf5b
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
