format: 1
dataset: swiss_route
model: tuned_xgboost
values: {learning_rate: 0.03, max_depth: 5, gamma: 0.01, min_child_weight: 10, subsample: 0.8,
  colsample_bytree: 0.7, colsample_bylevel: 0.8, reg_alpha: 0.01, reg_lambda: 1.0, contrasts: true,
  max_bin: 256, n_estimators: 253}
cv_cross_entropy: 0.4563539184777423
budget: {evals: 20, folds: 3, seconds: 38, cpu_seconds: 36.8, stopped: 13}
training_hash: 4225dc02b7654a117244ca568d41e7df10350b9aaaef5d25cbedab7c315b972c
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 1
on_bounds: []
widened: []
