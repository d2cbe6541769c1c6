format: 1
dataset: cars_us
model: tuned_mlp
values: {activation: tanh, alpha: 8.412004573639619, hidden_layer_sizes: 17, learning_rate_init: 0.05472394263759509}
cv_cross_entropy: 0.9197581775624823
budget: {evals: 20, folds: 3, seconds: 278, cpu_seconds: 213.3, stopped: 13}
training_hash: 3568455c4f462fc507e93dc30da05f1d8f776335ea6c18145387c968cf663dd2
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 4
on_bounds: []
widened: []
