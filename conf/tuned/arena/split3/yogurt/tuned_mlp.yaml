format: 1
dataset: yogurt
model: tuned_mlp
values: {activation: relu, alpha: 0.5128080888481079, hidden_layer_sizes: 12, learning_rate_init: 0.016646109057696357}
cv_cross_entropy: 1.188540987167259
budget: {evals: 20, folds: 3, seconds: 15, cpu_seconds: 11.1, stopped: 14}
training_hash: 0dd937b9567c21d607c194677e3c01c054578d260e8423a7bd41e40efb22d0cc
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 3
on_bounds: []
widened: []
