format: 1
dataset: swissmetro
model: latent_class
values: {classes: 12}
cv_cross_entropy: 0.5626554502945846
budget: {evals: 9, folds: 3, seconds: 220, cpu_seconds: 161.2, stopped: 0}
training_hash: 6a9b5790fb8010643c3b303f08e9b4fde29366a7ab43d839a19637d59d7ca27a
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 1
on_bounds: []
widened: []
