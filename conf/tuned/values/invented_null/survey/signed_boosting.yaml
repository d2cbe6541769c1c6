format: 1
dataset: survey
model: signed_boosting
values: {colsample_bytree: 0.7385178795255534, extra_trees: false, learning_rate: 0.014298089158897452,
  max_bin: 61, min_child_samples: 11, num_leaves: 5, reg_alpha: 0.10941019740117151, reg_lambda: 0.027138019689341843,
  subsample: 0.7166158053537319, n_estimators: 928}
cv_cross_entropy: 0.9641029030681508
budget: {evals: 20, folds: 3, seconds: 42, cpu_seconds: 41.8, stopped: 10}
training_hash: ada567b4fa43d21a1e754f7f1852fef22b610e4fda1c9d7ca18ab4db58a40418
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
