format: 1
dataset: lpmc
model: tuned_mlp
values: {hidden_layer_sizes: 50, activation: relu, alpha: 0.3, learning_rate_init: 0.04}
cv_cross_entropy: 0.6527401042532417
budget: {evals: 20, folds: 3, seconds: 538, cpu_seconds: 250.6, stopped: 14}
training_hash: d2eeec67f1b91f34e89ce5700ffa30e78d962fcd21f8ef9a034da30a0b5ad3e1
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 0
on_bounds: []
widened: []
