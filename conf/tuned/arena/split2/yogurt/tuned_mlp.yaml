format: 1
dataset: yogurt
model: tuned_mlp
values: {activation: relu, alpha: 0.014492602123290095, hidden_layer_sizes: 9, learning_rate_init: 0.005050710694282143}
cv_cross_entropy: 1.1206029038489853
budget: {evals: 20, folds: 3, seconds: 13, cpu_seconds: 9.0, stopped: 14}
training_hash: 9961847c45715a4a6810ac583598ddaaa5cc109b7089ccc57a0c1b8fe0497592
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 2
on_bounds: []
widened: []
