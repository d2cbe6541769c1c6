format: 1
dataset: dutch_rail
model: latent_class
values: {classes: 4}
cv_cross_entropy: 0.5070806618790118
budget: {evals: 9, folds: 3, seconds: 20, cpu_seconds: 19.7, stopped: 3}
training_hash: 9974a879ec37a63c17977708de45112aeed38c263a172d2fc9893a93bc6e9c84
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
