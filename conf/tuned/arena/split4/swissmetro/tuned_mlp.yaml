format: 1
dataset: swissmetro
model: tuned_mlp
values: {activation: tanh, alpha: 0.11874262252214784, hidden_layer_sizes: 248, learning_rate_init: 0.005839527728334389}
cv_cross_entropy: 0.6776902019983492
budget: {evals: 20, folds: 3, seconds: 130, cpu_seconds: 67.1, stopped: 8}
training_hash: f1930010ce42e9a7abf2d82d5197dc446338b2e80c0e706ae18421d9071762f8
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 4
on_bounds: []
widened: [hidden_layer_sizes]
