format: 1
dataset: yogurt
model: tuned_mlp
values: {activation: relu, alpha: 0.6724895001506638, hidden_layer_sizes: 47, learning_rate_init: 0.1045479274145489}
cv_cross_entropy: 1.1278734423160313
budget: {evals: 20, folds: 3, seconds: 6, cpu_seconds: 5.4, stopped: 15}
training_hash: c33be25298c0972e2b6d3816014211eb107ce97e2aea0c1c27f9cf4924dc41e7
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 4
on_bounds: []
widened: []
