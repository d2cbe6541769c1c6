format: 1
dataset: mtc
model: tuned_mlp
values: {activation: tanh, alpha: 1.5798985822237523, hidden_layer_sizes: 19, learning_rate_init: 0.01221969226082455}
cv_cross_entropy: 0.6656013114100722
budget: {evals: 20, folds: 3, seconds: 32, cpu_seconds: 19.4, stopped: 12}
training_hash: 751e70b731c3f08e5474e69098f42286b73d8774d92fff24bf7139d5c3ad9fd1
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 2
on_bounds: []
widened: []
