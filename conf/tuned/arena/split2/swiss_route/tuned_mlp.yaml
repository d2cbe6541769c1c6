format: 1
dataset: swiss_route
model: tuned_mlp
values: {activation: relu, alpha: 0.35603937767190913, hidden_layer_sizes: 29, learning_rate_init: 0.0554691304574441}
cv_cross_entropy: 0.4855188145479002
budget: {evals: 20, folds: 3, seconds: 18, cpu_seconds: 17.6, stopped: 16}
training_hash: f835be6e8029a110c385d09adadbfbd9014da5e7b817a3c06f42ab259936828a
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 2
on_bounds: []
widened: []
