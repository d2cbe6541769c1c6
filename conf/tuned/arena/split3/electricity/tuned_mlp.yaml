format: 1
dataset: electricity
model: tuned_mlp
values: {activation: relu, alpha: 0.0035039108650681858, hidden_layer_sizes: 9, learning_rate_init: 0.02392408712511038}
cv_cross_entropy: 1.171718676538247
budget: {evals: 20, folds: 3, seconds: 53, cpu_seconds: 52.4, stopped: 13}
training_hash: c3ad5a4bc181c3bd27aabaafa00da6e47d707c41ebf79309fccbe8985090bebd
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 3
on_bounds: []
widened: [alpha]
