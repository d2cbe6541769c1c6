format: 1
dataset: swissmetro
model: latent_class
values: {classes: 8}
cv_cross_entropy: 0.5553049930020008
budget: {evals: 9, folds: 3, seconds: 276, cpu_seconds: 137.7, stopped: 2}
training_hash: 868c5bb639263539906af75eb5f6dcbc359d438fea78251802a677c111a0a908
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 2
on_bounds: []
widened: []
