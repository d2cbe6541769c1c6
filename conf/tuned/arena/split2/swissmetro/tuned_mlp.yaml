format: 1
dataset: swissmetro
model: tuned_mlp
values: {activation: relu, alpha: 0.8905030338659626, hidden_layer_sizes: 116, learning_rate_init: 0.03934159729734504}
cv_cross_entropy: 0.6796266935757985
budget: {evals: 20, folds: 3, seconds: 44, cpu_seconds: 43.3, stopped: 13}
training_hash: 868c5bb639263539906af75eb5f6dcbc359d438fea78251802a677c111a0a908
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 2
on_bounds: []
widened: []
