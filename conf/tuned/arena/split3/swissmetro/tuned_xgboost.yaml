format: 1
dataset: swissmetro
model: tuned_xgboost
values: {colsample_bylevel: 0.5585141802448642, colsample_bytree: 0.8075377865628675, contrasts: true,
  gamma: 0.06892369208055797, learning_rate: 0.009026563456408359, max_bin: 42, max_depth: 3,
  min_child_weight: 29, reg_alpha: 1.352193997673361, reg_lambda: 0.19464098712299377, subsample: 0.546475397316732,
  n_estimators: 1422}
cv_cross_entropy: 0.6408687385420396
budget: {evals: 20, folds: 3, seconds: 130, cpu_seconds: 97.1, stopped: 13}
training_hash: d7ccf27460a87f2b1fb3a27b94632d30c33c85f537a4318d32aba891969c8f94
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 3
on_bounds: []
widened: []
