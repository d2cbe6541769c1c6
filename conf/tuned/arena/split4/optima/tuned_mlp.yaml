format: 1
dataset: optima
model: tuned_mlp
values: {activation: tanh, alpha: 1.3520414463715968, hidden_layer_sizes: 12, learning_rate_init: 0.10063326184419844}
cv_cross_entropy: 0.5148230300275377
budget: {evals: 20, folds: 3, seconds: 8, cpu_seconds: 7.9, stopped: 8}
training_hash: ec913884aa85157e5436a6620bb0803b2beb027c0c60a0f5d90c18088f3d990e
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 4
on_bounds: []
widened: []
