format: 1
dataset: mtc
model: tuned_mlp
values: {activation: tanh, alpha: 1.3210229016262034, hidden_layer_sizes: 13, learning_rate_init: 0.019607278400137203}
cv_cross_entropy: 0.6753710175325106
budget: {evals: 20, folds: 3, seconds: 42, cpu_seconds: 21.0, stopped: 14}
training_hash: 7ee6db3e22a00aad0eace57c98962e0d4704de9868b5efa2f5bdf1cc8b0808c9
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 0
on_bounds: []
widened: []
