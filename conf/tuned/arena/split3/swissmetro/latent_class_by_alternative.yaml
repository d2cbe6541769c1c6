format: 1
dataset: swissmetro
model: latent_class
values: {classes: 10}
cv_cross_entropy: 0.5617914531184488
budget: {evals: 9, folds: 3, seconds: 365, cpu_seconds: 182.1, stopped: 1}
training_hash: d7ccf27460a87f2b1fb3a27b94632d30c33c85f537a4318d32aba891969c8f94
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 3
on_bounds: []
widened: []
