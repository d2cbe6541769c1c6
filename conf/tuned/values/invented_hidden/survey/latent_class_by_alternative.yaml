format: 1
dataset: survey
model: latent_class
values: {classes: 2}
cv_cross_entropy: 0.8408591509231577
budget: {evals: 9, folds: 3, seconds: 21, cpu_seconds: 20.6, stopped: 5}
training_hash: 077940cf4880055356706a480749a79bf64d0f2b80a95c06560081e7446f518b
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
