format: 1
dataset: mtc
model: tuned_xgboost
values: {colsample_bylevel: 0.4065863083865176, colsample_bytree: 0.21445110686939528, contrasts: false,
  gamma: 0.0001480773851530364, learning_rate: 0.04546141884660633, max_bin: 49, max_depth: 3,
  min_child_weight: 5, reg_alpha: 0.0013148839622413647, reg_lambda: 9.290907662531005, subsample: 0.8948120968802455,
  n_estimators: 290}
cv_cross_entropy: 0.6569968882611944
budget: {evals: 20, folds: 3, seconds: 146, cpu_seconds: 87.3, stopped: 13}
training_hash: 7ee6db3e22a00aad0eace57c98962e0d4704de9868b5efa2f5bdf1cc8b0808c9
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 0
on_bounds: []
widened: [colsample_bytree]
