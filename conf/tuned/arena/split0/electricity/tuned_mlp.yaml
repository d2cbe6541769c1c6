format: 1
dataset: electricity
model: tuned_mlp
values: {activation: tanh, alpha: 0.08242775590806142, hidden_layer_sizes: 213, learning_rate_init: 0.006790696948918066}
cv_cross_entropy: 1.1626015277325876
budget: {evals: 20, folds: 3, seconds: 65, cpu_seconds: 65.0, stopped: 13}
training_hash: d1480c5b0838191c2d7a78c665ef01e024564c6ec59865770bf4928d95a3ad89
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 0
on_bounds: []
widened: []
