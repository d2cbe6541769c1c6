format: 1
dataset: dutch_rail
model: tuned_mlp
values: {activation: relu, alpha: 0.45495700940913136, hidden_layer_sizes: 125, learning_rate_init: 0.0221705232884373}
cv_cross_entropy: 0.5653386771187386
budget: {evals: 20, folds: 3, seconds: 17, cpu_seconds: 16.9, stopped: 11}
training_hash: 9974a879ec37a63c17977708de45112aeed38c263a172d2fc9893a93bc6e9c84
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 0
on_bounds: []
widened: []
