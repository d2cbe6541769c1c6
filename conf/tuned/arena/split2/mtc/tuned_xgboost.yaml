format: 1
dataset: mtc
model: tuned_xgboost
values: {colsample_bylevel: 0.8767384371489028, colsample_bytree: 0.8890708196208544, contrasts: false,
  gamma: 0.00017368924276627367, learning_rate: 0.05852693024586424, max_bin: 37, max_depth: 2,
  min_child_weight: 2, reg_alpha: 0.0005853958063904574, reg_lambda: 6.790918528702676, subsample: 0.7243526714782953,
  n_estimators: 137}
cv_cross_entropy: 0.6563206013960257
budget: {evals: 20, folds: 3, seconds: 79, cpu_seconds: 53.6, stopped: 9}
training_hash: 751e70b731c3f08e5474e69098f42286b73d8774d92fff24bf7139d5c3ad9fd1
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 2
on_bounds: []
widened: []
