format: 1
dataset: electricity
model: tuned_mlp
values: {activation: tanh, alpha: 0.07397129683469678, hidden_layer_sizes: 8, learning_rate_init: 0.022337662593042745}
cv_cross_entropy: 1.1498545512012577
budget: {evals: 20, folds: 3, seconds: 49, cpu_seconds: 47.4, stopped: 15}
training_hash: 020895e1b4d38495af5f6d69d2b3e666117c9ba3f5a7b0943b5058d928f76518
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 4
on_bounds: []
widened: []
