format: 1
dataset: survey
model: latent_class
values: {classes: 1}
cv_cross_entropy: 0.8108665940282546
budget: {evals: 9, folds: 3, seconds: 12, cpu_seconds: 12.2, stopped: 7}
training_hash: 24951b085a344f94ab6fa42529be27aa2830027297a385addb122bcd11f583a7
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
