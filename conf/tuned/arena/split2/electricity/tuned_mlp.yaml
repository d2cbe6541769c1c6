format: 1
dataset: electricity
model: tuned_mlp
values: {activation: relu, alpha: 0.24704517531752013, hidden_layer_sizes: 7, learning_rate_init: 0.08379576744362469}
cv_cross_entropy: 1.1704831260323145
budget: {evals: 20, folds: 3, seconds: 68, cpu_seconds: 60.2, stopped: 14}
training_hash: 2ca9c3c3208b60b85a2bb51732611532b1459ca29b55ddc00ff5d6eed39cfcde
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 2
on_bounds: []
widened: []
