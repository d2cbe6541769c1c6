format: 1
dataset: swiss_route
model: latent_class
values: {classes: 5}
cv_cross_entropy: 0.4382764165520075
budget: {evals: 9, folds: 3, seconds: 62, cpu_seconds: 30.7, stopped: 2}
training_hash: f0236c1ce2ac7c815dfabf5db44e411efad79f759d69b047f25f5ba48e5af0fa
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 4
on_bounds: []
widened: []
