format: 1
dataset: swissmetro
model: mnl
values: {generic: true}
cv_cross_entropy: 0.7067623301053777
budget: {evals: 2, folds: 3, seconds: 1, cpu_seconds: 0.5, stopped: 0}
training_hash: d7ccf27460a87f2b1fb3a27b94632d30c33c85f537a4318d32aba891969c8f94
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 3
on_bounds: []
widened: []
