format: 1
dataset: swiss_route
model: tuned_mlp
values: {hidden_layer_sizes: 70, activation: tanh, alpha: 0.16786833856469416, learning_rate_init: 0.753565929452874}
cv_cross_entropy: 0.4860252177430138
budget: {evals: 20, folds: 3, seconds: 24, cpu_seconds: 23.4, stopped: 13}
training_hash: 4225dc02b7654a117244ca568d41e7df10350b9aaaef5d25cbedab7c315b972c
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 1
on_bounds: []
widened: [learning_rate_init, learning_rate_init]
