format: 1
dataset: dutch_rail
model: latent_class
values: {classes: 6}
cv_cross_entropy: 0.4885159847565294
budget: {evals: 9, folds: 3, seconds: 37, cpu_seconds: 18.4, stopped: 2}
training_hash: 30a8e571e63711b8e77bd2a26c592195c4ee979ea7ea922ec83d93cb90fe5330
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 1
on_bounds: []
widened: []
