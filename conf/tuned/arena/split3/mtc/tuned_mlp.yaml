format: 1
dataset: mtc
model: tuned_mlp
values: {activation: tanh, alpha: 1.52691995885888, hidden_layer_sizes: 49, learning_rate_init: 0.020948047379027213}
cv_cross_entropy: 0.6709503371745787
budget: {evals: 20, folds: 3, seconds: 80, cpu_seconds: 22.4, stopped: 13}
training_hash: 59fdefb6c82c728db3fda356a6a0876264590270d91fde5839a21ea0d87f71a9
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 3
on_bounds: []
widened: []
