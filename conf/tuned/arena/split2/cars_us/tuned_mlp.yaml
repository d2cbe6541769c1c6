format: 1
dataset: cars_us
model: tuned_mlp
values: {activation: tanh, alpha: 3.8444792360851063, hidden_layer_sizes: 116, learning_rate_init: 0.03922047648937904}
cv_cross_entropy: 0.854918083117363
budget: {evals: 20, folds: 3, seconds: 564, cpu_seconds: 361.6, stopped: 7}
training_hash: 682138f8a143120dd4ab5091ac8bc2b2b38283d8bcbe04164745e9243a6493d3
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 2
on_bounds: []
widened: []
