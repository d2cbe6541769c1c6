format: 1
dataset: dutch_rail
model: tuned_mlp
values: {activation: relu, alpha: 0.028398575183862296, hidden_layer_sizes: 30, learning_rate_init: 0.015894401864344404}
cv_cross_entropy: 0.5628989810502142
budget: {evals: 20, folds: 3, seconds: 15, cpu_seconds: 15.2, stopped: 13}
training_hash: 30a8e571e63711b8e77bd2a26c592195c4ee979ea7ea922ec83d93cb90fe5330
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 1
on_bounds: []
widened: []
