format: 1
dataset: yogurt
model: tuned_xgboost
values: {colsample_bylevel: 0.3963131522334469, colsample_bytree: 0.9194535173542794, contrasts: false,
  gamma: 1.9823211677209758, learning_rate: 0.027185652889721957, max_bin: 132, max_depth: 12,
  min_child_weight: 2, reg_alpha: 0.06405819149568404, reg_lambda: 0.283491331815356, subsample: 0.9815450397628297,
  n_estimators: 202}
cv_cross_entropy: 1.185013490164108
budget: {evals: 20, folds: 3, seconds: 9, cpu_seconds: 5.7, stopped: 12}
training_hash: 0dd937b9567c21d607c194677e3c01c054578d260e8423a7bd41e40efb22d0cc
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 3
on_bounds: []
widened: []
