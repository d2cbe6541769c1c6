format: 1
dataset: nts_sample
model: tuned_xgboost
values: {learning_rate: 0.03, max_depth: 5, gamma: 0.01, min_child_weight: 10, subsample: 0.8,
  colsample_bytree: 0.7, colsample_bylevel: 0.8, reg_alpha: 0.01, reg_lambda: 1.0, max_bin: 256,
  n_estimators: 425}
cv_cross_entropy: 0.7362845353663178
budget: {evals: 40, folds: 5, seconds: 983, cpu_seconds: 937.6, stopped: 36}
training_hash: 5d794fbe309d57cfaa1d0c6a0adfcc28ac86888f14c011d1d0d82ffd96f10097
held: {standardise: false, tree_method: hist, max_delta_step: null, contrasts: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, max_bin: {
    loginteger: [16, 512]}}
seed: 0
on_bounds: []
widened: []
