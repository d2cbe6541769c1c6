format: 1
dataset: mtc
model: tuned_mlp
values: {activation: tanh, alpha: 3.210431270313739, hidden_layer_sizes: 50, learning_rate_init: 0.025558563256626216}
cv_cross_entropy: 0.6738958613779166
budget: {evals: 20, folds: 3, seconds: 50, cpu_seconds: 22.7, stopped: 9}
training_hash: ad6348ee0110c03ea866bb94e1d4bddaa37ca55ef762d37943e649cc228fdd81
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 4
on_bounds: []
widened: []
