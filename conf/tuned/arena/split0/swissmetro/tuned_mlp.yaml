format: 1
dataset: swissmetro
model: tuned_mlp
values: {hidden_layer_sizes: 138, activation: tanh, alpha: 0.47150096754816917, learning_rate_init: 0.753565929452874}
cv_cross_entropy: 0.6718659922544866
budget: {evals: 20, folds: 3, seconds: 51, cpu_seconds: 50.7, stopped: 12}
training_hash: 5e36923110c06635dc15032afdc3e26d9e637ca487d60f9af148b7818c8765f2
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 0
on_bounds: []
widened: [learning_rate_init, learning_rate_init]
