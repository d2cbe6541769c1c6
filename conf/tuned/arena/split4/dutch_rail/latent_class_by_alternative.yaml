format: 1
dataset: dutch_rail
model: latent_class
values: {classes: 6}
cv_cross_entropy: 0.4782704446960618
budget: {evals: 9, folds: 3, seconds: 37, cpu_seconds: 18.1, stopped: 2}
training_hash: 373153566428cfbe73ede0f5e5d67dd4038724c348542e6a45ad77a1759172bb
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 4
on_bounds: []
widened: []
