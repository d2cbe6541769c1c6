format: 1
dataset: electricity
model: tuned_xgboost
values: {colsample_bylevel: 0.4964159548537687, colsample_bytree: 0.7195280561260264, contrasts: false,
  gamma: 0.00011174437631851711, learning_rate: 0.293260165765401, max_bin: 209, max_depth: 2,
  min_child_weight: 1, reg_alpha: 0.4663095611298683, reg_lambda: 0.0018487713877024207, subsample: 0.9776839526204226,
  n_estimators: 100}
cv_cross_entropy: 1.1631121208296784
budget: {evals: 20, folds: 3, seconds: 380, cpu_seconds: 284.1, stopped: 9}
training_hash: 2ca9c3c3208b60b85a2bb51732611532b1459ca29b55ddc00ff5d6eed39cfcde
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 2
on_bounds: []
widened: [learning_rate, gamma]
