format: 1
dataset: survey
model: signed_boosting
values: {colsample_bytree: 0.8860813357916445, extra_trees: true, learning_rate: 0.028922546267868016,
  max_bin: 58, min_child_samples: 23, num_leaves: 13, reg_alpha: 0.4628189778659727, reg_lambda: 0.05937205270563781,
  subsample: 0.8371512815752439, n_estimators: 1577}
cv_cross_entropy: 0.6826301708661878
budget: {evals: 20, folds: 3, seconds: 46, cpu_seconds: 45.7, stopped: 15}
training_hash: 739b93175dda62a18f7cc7d99d3d595c45c5ce02589e45c54124490725067665
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
