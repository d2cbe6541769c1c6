format: 1
dataset: swiss_route
model: latent_class
values: {classes: 2}
cv_cross_entropy: 0.48075853313237954
budget: {evals: 9, folds: 3, seconds: 26, cpu_seconds: 13.0, stopped: 7}
training_hash: f835be6e8029a110c385d09adadbfbd9014da5e7b817a3c06f42ab259936828a
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 2
on_bounds: []
widened: []
