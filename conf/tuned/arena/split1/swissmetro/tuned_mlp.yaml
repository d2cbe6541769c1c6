format: 1
dataset: swissmetro
model: tuned_mlp
values: {activation: relu, alpha: 0.5744326643897403, hidden_layer_sizes: 15, learning_rate_init: 0.01403998429440402}
cv_cross_entropy: 0.6963183269400949
budget: {evals: 20, folds: 3, seconds: 88, cpu_seconds: 47.9, stopped: 13}
training_hash: 6a9b5790fb8010643c3b303f08e9b4fde29366a7ab43d839a19637d59d7ca27a
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 1
on_bounds: []
widened: []
