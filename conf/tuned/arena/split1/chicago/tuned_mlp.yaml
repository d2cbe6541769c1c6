format: 1
dataset: chicago
model: tuned_mlp
values: {hidden_layer_sizes: 50, activation: relu, alpha: 0.3, learning_rate_init: 0.04}
cv_cross_entropy: 0.6347397290411231
budget: {evals: 20, folds: 3, seconds: 101, cpu_seconds: 50.4, stopped: 14}
training_hash: 6a92cf62abc5dab2f73be128d86ac846549e449c626eb7cade656ae30c6db22a
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 1
on_bounds: []
widened: []
