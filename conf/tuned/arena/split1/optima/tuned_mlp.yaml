format: 1
dataset: optima
model: tuned_mlp
values: {activation: tanh, alpha: 2.5989573134035253, hidden_layer_sizes: 164, learning_rate_init: 0.06202519613208125}
cv_cross_entropy: 0.5209203423601835
budget: {evals: 20, folds: 3, seconds: 17, cpu_seconds: 11.2, stopped: 11}
training_hash: dae02786b935ac56d22f9b414efed03fdc5a7586cba20261672d9d040c0dacc8
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 1
on_bounds: []
widened: []
