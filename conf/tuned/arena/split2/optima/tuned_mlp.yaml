format: 1
dataset: optima
model: tuned_mlp
values: {activation: tanh, alpha: 1.6215504218899335, hidden_layer_sizes: 110, learning_rate_init: 0.051194696728682175}
cv_cross_entropy: 0.5272089818709563
budget: {evals: 20, folds: 3, seconds: 9, cpu_seconds: 8.5, stopped: 11}
training_hash: 20d8ee9d26ce7ddfb9ee073e28b0e4eb0b7e4de0d2b8287199164f6d16adfae0
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 2
on_bounds: []
widened: []
