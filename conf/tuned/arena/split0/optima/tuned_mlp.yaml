format: 1
dataset: optima
model: tuned_mlp
values: {activation: tanh, alpha: 1.3271005644640852, hidden_layer_sizes: 13, learning_rate_init: 0.02029134954339953}
cv_cross_entropy: 0.5026306058078972
budget: {evals: 20, folds: 3, seconds: 7, cpu_seconds: 6.9, stopped: 14}
training_hash: 64001d26d1623de42fca89aaa114b78d412b5a632685a99d14d42cfbd8039005
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 0
on_bounds: []
widened: []
