format: 1
dataset: dutch_rail
model: tuned_mlp
values: {activation: relu, alpha: 0.7789411795513526, hidden_layer_sizes: 29, learning_rate_init: 0.05077414171868403}
cv_cross_entropy: 0.5779634205461702
budget: {evals: 20, folds: 3, seconds: 18, cpu_seconds: 16.9, stopped: 13}
training_hash: 4f42185b440871e9a7891b607dab77f5fb6dbbc7050203f7c4b9e0849c968eb5
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 2
on_bounds: []
widened: []
