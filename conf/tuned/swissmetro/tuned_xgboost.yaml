format: 1
dataset: swissmetro
model: tuned_xgboost
values: {colsample_bylevel: 0.515236759008082, colsample_bytree: 0.5389732433516058, contrasts: true,
  gamma: 0.002830510361503408, learning_rate: 0.01613866894731951, max_bin: 148, max_depth: 11,
  min_child_weight: 54, reg_alpha: 0.3957111832940267, reg_lambda: 23.96364701278064, subsample: 0.7440866978269376,
  n_estimators: 779}
cv_cross_entropy: 0.6323227386588207
budget: {evals: 40, folds: 5, seconds: 319, cpu_seconds: 315.1, stopped: 33}
training_hash: 5e36923110c06635dc15032afdc3e26d9e637ca487d60f9af148b7818c8765f2
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 0
on_bounds: []
widened: []
