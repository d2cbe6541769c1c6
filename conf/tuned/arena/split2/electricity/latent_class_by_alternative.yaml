format: 1
dataset: electricity
model: latent_class
values: {classes: 10}
cv_cross_entropy: 0.9187204931538565
budget: {evals: 9, folds: 3, seconds: 110, cpu_seconds: 54.9, stopped: 0}
training_hash: 2ca9c3c3208b60b85a2bb51732611532b1459ca29b55ddc00ff5d6eed39cfcde
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 2
on_bounds: []
widened: []
