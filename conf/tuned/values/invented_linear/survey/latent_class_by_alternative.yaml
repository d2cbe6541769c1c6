format: 1
dataset: survey
model: latent_class
values: {classes: 1}
cv_cross_entropy: 0.8212362887534524
budget: {evals: 9, folds: 3, seconds: 10, cpu_seconds: 10.4, stopped: 7}
training_hash: a1d63435bfe0260271fca91255af417006d93ecb5c8b0dcf9184ae016b62c124
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
