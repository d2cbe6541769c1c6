format: 1
dataset: dutch_rail
model: tuned_mlp
values: {activation: relu, alpha: 0.6724895001506638, hidden_layer_sizes: 47, learning_rate_init: 0.1045479274145489}
cv_cross_entropy: 0.5694438103411548
budget: {evals: 20, folds: 3, seconds: 18, cpu_seconds: 17.3, stopped: 13}
training_hash: 373153566428cfbe73ede0f5e5d67dd4038724c348542e6a45ad77a1759172bb
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 4
on_bounds: []
widened: []
