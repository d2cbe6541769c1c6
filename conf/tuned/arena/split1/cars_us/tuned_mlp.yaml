format: 1
dataset: cars_us
model: tuned_mlp
values: {activation: relu, alpha: 6.881015901522673, hidden_layer_sizes: 5, learning_rate_init: 0.10770779850314566}
cv_cross_entropy: 0.9045206327978098
budget: {evals: 20, folds: 3, seconds: 114, cpu_seconds: 70.5, stopped: 12}
training_hash: cc11a1ba3e8b136ce31008d39ae81cd3040654db8cf932cb8197a899209fb531
held: {standardise: true, solver: sgd, learning_rate: adaptive, batch_size: auto, tol: 0.001,
  n_iter_no_change: 5, max_iter: 500}
space: {hidden_layer_sizes: {loginteger: [4, 256]}, activation: {choice: [relu, tanh]}, alpha: {
    loguniform: [0.003, 30]}, learning_rate_init: {loguniform: [0.003, 0.3]}}
seed: 1
on_bounds: []
widened: []
