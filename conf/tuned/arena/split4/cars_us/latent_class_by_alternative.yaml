format: 1
dataset: cars_us
model: latent_class
values: {classes: 4}
cv_cross_entropy: 0.9014766220637899
budget: {evals: 9, folds: 3, seconds: 43, cpu_seconds: 31.7, stopped: 6}
training_hash: 3568455c4f462fc507e93dc30da05f1d8f776335ea6c18145387c968cf663dd2
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 4
on_bounds: []
widened: []
