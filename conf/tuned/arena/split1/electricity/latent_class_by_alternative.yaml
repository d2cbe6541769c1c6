format: 1
dataset: electricity
model: latent_class
values: {classes: 12}
cv_cross_entropy: 0.9422179587065546
budget: {evals: 9, folds: 3, seconds: 109, cpu_seconds: 54.4, stopped: 0}
training_hash: bf28e2bbec6be57e0cdac59bedb17b8e908e2a41bd073e22c168ea516214befa
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 1
on_bounds: []
widened: []
