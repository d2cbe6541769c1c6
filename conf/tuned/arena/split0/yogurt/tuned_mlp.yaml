format: 1
dataset: yogurt
model: tuned_mlp
values: {activation: tanh, alpha: 6.235837559947037, hidden_layer_sizes: 36, learning_rate_init: 0.16539371283037418}
cv_cross_entropy: 1.199501655697785
budget: {evals: 20, folds: 3, seconds: 11, cpu_seconds: 10.2, stopped: 11}
training_hash: cded3244116851b996645389a6aeda6e27943c8c8737be3afa7ca9c928677f38
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 0
on_bounds: []
widened: []
