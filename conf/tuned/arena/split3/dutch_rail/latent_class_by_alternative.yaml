format: 1
dataset: dutch_rail
model: latent_class
values: {classes: 6}
cv_cross_entropy: 0.48326543133976285
budget: {evals: 9, folds: 3, seconds: 47, cpu_seconds: 23.4, stopped: 1}
training_hash: 8a431b2c92136a7cdcf31e0b8cf56b3d1c6319fb357613bf7628e15f7144687d
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 3
on_bounds: []
widened: []
