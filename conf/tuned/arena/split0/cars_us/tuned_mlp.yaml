format: 1
dataset: cars_us
model: tuned_mlp
values: {activation: tanh, alpha: 5.7272201234222395, hidden_layer_sizes: 40, learning_rate_init: 0.16838943256916397}
cv_cross_entropy: 0.9048244896391355
budget: {evals: 20, folds: 3, seconds: 95, cpu_seconds: 57.6, stopped: 15}
training_hash: 41528ff5e9ce4e70f07a02a8184e9a6417b64f48af53e4c024b1ff9b7ce5f36a
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 0
on_bounds: []
widened: []
