format: 1
dataset: swiss_route
model: tuned_mlp
values: {activation: relu, alpha: 0.28776456281939555, hidden_layer_sizes: 55, learning_rate_init: 0.06024481187006163}
cv_cross_entropy: 0.4791402229427943
budget: {evals: 20, folds: 3, seconds: 20, cpu_seconds: 19.9, stopped: 14}
training_hash: f0236c1ce2ac7c815dfabf5db44e411efad79f759d69b047f25f5ba48e5af0fa
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 4
on_bounds: []
widened: []
