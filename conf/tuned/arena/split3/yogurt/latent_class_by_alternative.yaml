format: 1
dataset: yogurt
model: latent_class
values: {classes: 10}
cv_cross_entropy: 0.5539807873730974
budget: {evals: 9, folds: 3, seconds: 46, cpu_seconds: 22.9, stopped: 0}
training_hash: 0dd937b9567c21d607c194677e3c01c054578d260e8423a7bd41e40efb22d0cc
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 3
on_bounds: []
widened: []
