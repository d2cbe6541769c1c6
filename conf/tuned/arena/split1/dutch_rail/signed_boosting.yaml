format: 1
dataset: dutch_rail
model: signed_boosting
values: {colsample_bytree: 0.9060835908578132, extra_trees: false, learning_rate: 0.14006587999104658,
  max_bin: 216, min_child_samples: 48, num_leaves: 3, reg_alpha: 0.0021709889655179963, reg_lambda: 0.4733434091060883,
  subsample: 0.5534430270877151, n_estimators: 182}
cv_cross_entropy: 0.5742708146406313
budget: {evals: 20, folds: 3, seconds: 58, cpu_seconds: 57.0, stopped: 14}
training_hash: 30a8e571e63711b8e77bd2a26c592195c4ee979ea7ea922ec83d93cb90fe5330
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 1
on_bounds: []
widened: []
