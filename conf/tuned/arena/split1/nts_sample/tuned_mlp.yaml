format: 1
dataset: nts_sample
model: tuned_mlp
values: {activation: relu, alpha: 0.0064455875398185805, hidden_layer_sizes: 13, learning_rate_init: 0.04915920151552429}
cv_cross_entropy: 0.7751727519444724
budget: {evals: 20, folds: 3, seconds: 129, cpu_seconds: 81.3, stopped: 14}
training_hash: 1c49861bd76299d30c96923b645ad3d0511129b495116760cd0ef83bc75cb4c3
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 1
on_bounds: []
widened: []
