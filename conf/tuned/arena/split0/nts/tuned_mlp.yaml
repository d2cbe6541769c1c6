format: 1
dataset: nts
model: tuned_mlp
values: {activation: relu, alpha: 0.0076356850949356545, hidden_layer_sizes: 16, learning_rate_init: 0.14804954293871986}
cv_cross_entropy: 0.7449773121335129
budget: {evals: 20, folds: 3, seconds: 338, cpu_seconds: 336.5, stopped: 10}
training_hash: 012ed8ae0385f3e8910262275b2c13dc5a2dd70740e3c13c48b56b5449accb75
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 0
on_bounds: []
widened: []
