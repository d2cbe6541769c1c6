format: 1
dataset: nts_sample
model: tuned_mlp
values: {activation: relu, alpha: 0.31484525471274644, hidden_layer_sizes: 57, learning_rate_init: 0.0554691304574441}
cv_cross_entropy: 0.7726408394811678
budget: {evals: 20, folds: 3, seconds: 124, cpu_seconds: 92.6, stopped: 15}
training_hash: 843704172af1eba70634e03128b600d0372ee0a44d966045767829b459ee26df
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 2
on_bounds: []
widened: []
