format: 1
dataset: chicago
model: tuned_xgboost
values: {colsample_bylevel: 0.47613424834844875, colsample_bytree: 0.6180517910768433, contrasts: true,
  gamma: 0.021830036985964137, learning_rate: 0.023511265523084163, max_bin: 40, max_depth: 5,
  min_child_weight: 2, reg_alpha: 0.007232185801844021, reg_lambda: 0.2754664590319792, subsample: 0.7528751239420467,
  n_estimators: 393}
cv_cross_entropy: 0.6167251859795865
budget: {evals: 20, folds: 3, seconds: 261, cpu_seconds: 178.8, stopped: 14}
training_hash: e96084d1204c60f7b88260a1cfd81c7a35524bf56080603f7d9e9f56a8844054
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 2
on_bounds: []
widened: []
