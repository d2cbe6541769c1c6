format: 1
dataset: nts_sample
model: tuned_mlp
values: {activation: relu, alpha: 0.011563281282085515, hidden_layer_sizes: 10, learning_rate_init: 0.2115087977040617}
cv_cross_entropy: 0.768007433749637
budget: {evals: 20, folds: 3, seconds: 78, cpu_seconds: 77.4, stopped: 12}
training_hash: 5d794fbe309d57cfaa1d0c6a0adfcc28ac86888f14c011d1d0d82ffd96f10097
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 0
on_bounds: []
widened: []
