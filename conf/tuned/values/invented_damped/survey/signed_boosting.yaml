format: 1
dataset: survey
model: signed_boosting
values: {colsample_bytree: 0.8062649630331116, extra_trees: false, learning_rate: 0.02713919031263477,
  max_bin: 133, min_child_samples: 2, num_leaves: 3, reg_alpha: 0.033996739110301696, reg_lambda: 0.05761906782646382,
  subsample: 0.745203933514273, n_estimators: 1084}
cv_cross_entropy: 0.8389020708996675
budget: {evals: 20, folds: 3, seconds: 51, cpu_seconds: 50.7, stopped: 11}
training_hash: 52e0079297200a5af2f4d9934176ca0a6273ffc5d4f6e1102120875fb9c5e392
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
