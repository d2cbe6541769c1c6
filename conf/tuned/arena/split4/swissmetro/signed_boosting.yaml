format: 1
dataset: swissmetro
model: signed_boosting
values: {colsample_bytree: 0.47275525135936713, extra_trees: false, learning_rate: 0.011744765967063146,
  max_bin: 187, min_child_samples: 3, num_leaves: 19, reg_alpha: 0.169287175751044, reg_lambda: 18.951176127481148,
  subsample: 0.42998136846158275, n_estimators: 2590}
cv_cross_entropy: 0.6720659710939642
budget: {evals: 20, folds: 3, seconds: 351, cpu_seconds: 372.1, stopped: 13}
training_hash: f1930010ce42e9a7abf2d82d5197dc446338b2e80c0e706ae18421d9071762f8
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 4
on_bounds: []
widened: []
