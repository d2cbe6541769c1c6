format: 1
dataset: dutch_rail
model: tuned_mlp
values: {activation: relu, alpha: 0.09737444229678804, hidden_layer_sizes: 7, learning_rate_init: 0.12367734274199665}
cv_cross_entropy: 0.5769273554340072
budget: {evals: 20, folds: 3, seconds: 17, cpu_seconds: 16.4, stopped: 14}
training_hash: 8a431b2c92136a7cdcf31e0b8cf56b3d1c6319fb357613bf7628e15f7144687d
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 3
on_bounds: []
widened: []
