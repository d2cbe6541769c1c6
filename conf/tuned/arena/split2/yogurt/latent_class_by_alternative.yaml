format: 1
dataset: yogurt
model: latent_class
values: {classes: 12}
cv_cross_entropy: 0.6106611563790781
budget: {evals: 9, folds: 3, seconds: 56, cpu_seconds: 27.5, stopped: 0}
training_hash: 9961847c45715a4a6810ac583598ddaaa5cc109b7089ccc57a0c1b8fe0497592
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 2
on_bounds: []
widened: []
