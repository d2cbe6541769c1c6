format: 1
dataset: yogurt
model: tuned_mlp
values: {activation: relu, alpha: 2.5989573134035258, hidden_layer_sizes: 85, learning_rate_init: 0.021515996346584198}
cv_cross_entropy: 1.0603406405142017
budget: {evals: 20, folds: 3, seconds: 18, cpu_seconds: 12.7, stopped: 11}
training_hash: ae8c4094101fdb6cdb8ef727e1648cc432c83d40e93cad64da6e619a5de50c1a
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 1
on_bounds: []
widened: []
