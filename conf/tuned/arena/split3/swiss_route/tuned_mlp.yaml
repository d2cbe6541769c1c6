format: 1
dataset: swiss_route
model: tuned_mlp
values: {activation: relu, alpha: 0.09737444229678804, hidden_layer_sizes: 7, learning_rate_init: 0.12367734274199665}
cv_cross_entropy: 0.4662021396350522
budget: {evals: 20, folds: 3, seconds: 19, cpu_seconds: 18.9, stopped: 13}
training_hash: f8986ae193d94e17f17edafa8e568bcaf117b4211a792f178efb304c65074980
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 3
on_bounds: []
widened: []
