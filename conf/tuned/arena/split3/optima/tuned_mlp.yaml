format: 1
dataset: optima
model: tuned_mlp
values: {activation: tanh, alpha: 1.5424372433710036, hidden_layer_sizes: 110, learning_rate_init: 0.0391764484358428}
cv_cross_entropy: 0.5476421485781549
budget: {evals: 20, folds: 3, seconds: 9, cpu_seconds: 8.6, stopped: 10}
training_hash: 2174d368ddf1d269584519fa47c2b8921f78d602fdd6bc9d10f8c40c14cce433
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 3
on_bounds: []
widened: []
