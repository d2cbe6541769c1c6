format: 1
dataset: electricity
model: tuned_xgboost
values: {colsample_bylevel: 0.6339470410399946, colsample_bytree: 0.694032769477103, contrasts: false,
  gamma: 0.00051882378271789, learning_rate: 0.016409813763396293, max_bin: 54, max_depth: 1,
  min_child_weight: 19, reg_alpha: 0.004413472475168233, reg_lambda: 1.7023529821649297, subsample: 0.6196205613220591,
  n_estimators: 3558}
cv_cross_entropy: 1.1580681280254639
budget: {evals: 20, folds: 3, seconds: 366, cpu_seconds: 362.1, stopped: 11}
training_hash: d1480c5b0838191c2d7a78c665ef01e024564c6ec59865770bf4928d95a3ad89
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 0
on_bounds: []
widened: []
