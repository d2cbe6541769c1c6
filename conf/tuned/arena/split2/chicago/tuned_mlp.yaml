format: 1
dataset: chicago
model: tuned_mlp
values: {hidden_layer_sizes: 50, activation: relu, alpha: 0.3, learning_rate_init: 0.04}
cv_cross_entropy: 0.6334802079230116
budget: {evals: 20, folds: 3, seconds: 49, cpu_seconds: 48.7, stopped: 15}
training_hash: e96084d1204c60f7b88260a1cfd81c7a35524bf56080603f7d9e9f56a8844054
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 2
on_bounds: []
widened: []
