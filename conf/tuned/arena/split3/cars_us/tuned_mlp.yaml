format: 1
dataset: cars_us
model: tuned_mlp
values: {activation: tanh, alpha: 9.765902060906068, hidden_layer_sizes: 56, learning_rate_init: 0.01813488407118563}
cv_cross_entropy: 0.9405403932454007
budget: {evals: 20, folds: 3, seconds: 1358, cpu_seconds: 324.5, stopped: 12}
training_hash: 4f4cc19a4a6768dc207f1a12c14c0607725becc00eeb3bbfa8fd4b2693a1041c
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 3
on_bounds: []
widened: []
