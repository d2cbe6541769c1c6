format: 1
dataset: swiss_route
model: latent_class
values: {classes: 8}
cv_cross_entropy: 0.4445228428739187
budget: {evals: 9, folds: 3, seconds: 79, cpu_seconds: 39.0, stopped: 0}
training_hash: f8986ae193d94e17f17edafa8e568bcaf117b4211a792f178efb304c65074980
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 3
on_bounds: []
widened: []
