format: 1
dataset: chicago
model: signed_boosting
values: {colsample_bytree: 0.6661123469980845, extra_trees: true, learning_rate: 0.024542841327735373,
  max_bin: 73, min_child_samples: 6, num_leaves: 29, reg_alpha: 0.0036342466820086503, reg_lambda: 27.564586048293503,
  subsample: 0.9765490391414622, n_estimators: 2389}
cv_cross_entropy: 0.6385406574442408
budget: {evals: 20, folds: 3, seconds: 439, cpu_seconds: 357.8, stopped: 16}
training_hash: 6a92cf62abc5dab2f73be128d86ac846549e449c626eb7cade656ae30c6db22a
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 1
on_bounds: []
widened: []
