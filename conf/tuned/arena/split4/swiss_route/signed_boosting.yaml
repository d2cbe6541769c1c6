format: 1
dataset: swiss_route
model: signed_boosting
values: {colsample_bytree: 0.7670021195863606, extra_trees: false, learning_rate: 0.013738280686450308,
  max_bin: 167, min_child_samples: 8, num_leaves: 36, reg_alpha: 1.9015625256576458, reg_lambda: 67.24916526359493,
  subsample: 0.8749960554704532, n_estimators: 12153}
cv_cross_entropy: 0.4769903635473609
budget: {evals: 20, folds: 3, seconds: 1671, cpu_seconds: 173.5, stopped: 11}
training_hash: f0236c1ce2ac7c815dfabf5db44e411efad79f759d69b047f25f5ba48e5af0fa
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 4
on_bounds: []
widened: []
