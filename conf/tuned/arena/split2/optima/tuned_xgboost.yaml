format: 1
dataset: optima
model: tuned_xgboost
values: {colsample_bylevel: 0.7623887756671673, colsample_bytree: 0.6803427906027038, contrasts: true,
  gamma: 0.017816987409589768, learning_rate: 0.032637733322720845, max_bin: 266, max_depth: 5,
  min_child_weight: 8, reg_alpha: 0.008111452749197456, reg_lambda: 1.045038938918161, subsample: 0.7802095260300491,
  n_estimators: 257}
cv_cross_entropy: 0.4598772345687409
budget: {evals: 20, folds: 3, seconds: 20, cpu_seconds: 18.6, stopped: 14}
training_hash: 20d8ee9d26ce7ddfb9ee073e28b0e4eb0b7e4de0d2b8287199164f6d16adfae0
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 2
on_bounds: []
widened: []
