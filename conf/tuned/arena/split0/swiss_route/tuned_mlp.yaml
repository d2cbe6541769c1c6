format: 1
dataset: swiss_route
model: tuned_mlp
values: {activation: relu, alpha: 0.020776890594545683, hidden_layer_sizes: 8, learning_rate_init: 0.28865792703039167}
cv_cross_entropy: 0.48343355082829204
budget: {evals: 20, folds: 3, seconds: 17, cpu_seconds: 16.8, stopped: 12}
training_hash: bdfb3ce7d668f1ab8e4a579fa2eaa91ac5a13a699157ae25519e7fd3bcdebf5b
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 0
on_bounds: []
widened: [learning_rate_init]
