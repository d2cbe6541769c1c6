format: 1
dataset: mtc
model: tuned_mlp
values: {activation: relu, alpha: 5.761211586899551, hidden_layer_sizes: 39, learning_rate_init: 0.02469816004758914}
cv_cross_entropy: 0.6848962993093096
budget: {evals: 20, folds: 3, seconds: 72, cpu_seconds: 33.6, stopped: 12}
training_hash: 190ca1c4b29a4459054f4748277e2f43074633041cdd30d6c91d0109ead58c45
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 1
on_bounds: []
widened: []
