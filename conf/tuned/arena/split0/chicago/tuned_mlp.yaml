format: 1
dataset: chicago
model: tuned_mlp
values: {hidden_layer_sizes: 50, activation: relu, alpha: 0.3, learning_rate_init: 0.04}
cv_cross_entropy: 0.6339609606774357
budget: {evals: 20, folds: 3, seconds: 51, cpu_seconds: 50.8, stopped: 13}
training_hash: 7a10a0385e57a5433fad08c9642ee9e98854c608281a80c8a1d7a3988ae47d62
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 0
on_bounds: []
widened: []
