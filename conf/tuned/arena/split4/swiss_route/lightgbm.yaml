format: 1
dataset: swiss_route
model: lightgbm
values: {colsample_bytree: 0.4689768451513531, contrasts: true, extra_trees: false, learning_rate: 0.015371055188835709,
  max_bin: 23, min_child_samples: 77, num_leaves: 12, reg_alpha: 0.00011490183108555346, reg_lambda: 0.19856735199468514,
  subsample: 0.7397003080005548, n_estimators: 887}
cv_cross_entropy: 0.4451752356083585
budget: {evals: 20, folds: 3, seconds: 41, cpu_seconds: 40.3, stopped: 10}
training_hash: f0236c1ce2ac7c815dfabf5db44e411efad79f759d69b047f25f5ba48e5af0fa
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 4
on_bounds: []
widened: [reg_alpha]
