format: 1
dataset: electricity
model: tuned_mlp
values: {activation: relu, alpha: 0.012960118104163627, hidden_layer_sizes: 4, learning_rate_init: 0.11077913834927978}
cv_cross_entropy: 1.159690985574229
budget: {evals: 20, folds: 3, seconds: 66, cpu_seconds: 62.8, stopped: 9}
training_hash: bf28e2bbec6be57e0cdac59bedb17b8e908e2a41bd073e22c168ea516214befa
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 1
on_bounds: []
widened: [hidden_layer_sizes]
