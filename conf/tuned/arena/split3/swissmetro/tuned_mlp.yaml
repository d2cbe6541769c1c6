format: 1
dataset: swissmetro
model: tuned_mlp
values: {activation: tanh, alpha: 0.054618510219539666, hidden_layer_sizes: 245, learning_rate_init: 0.006524622036328983}
cv_cross_entropy: 0.6783391908305756
budget: {evals: 20, folds: 3, seconds: 88, cpu_seconds: 49.7, stopped: 12}
training_hash: d7ccf27460a87f2b1fb3a27b94632d30c33c85f537a4318d32aba891969c8f94
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 3
on_bounds: []
widened: [hidden_layer_sizes]
