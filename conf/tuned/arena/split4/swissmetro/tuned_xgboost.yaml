format: 1
dataset: swissmetro
model: tuned_xgboost
values: {colsample_bylevel: 0.9998436965443328, colsample_bytree: 0.8928585743714036, contrasts: true,
  gamma: 0.0019454741614211588, learning_rate: 0.06260840112525629, max_bin: 224, max_depth: 3,
  min_child_weight: 3, reg_alpha: 0.00032915044194573, reg_lambda: 2.5743571499980775, subsample: 0.3077174565694322,
  n_estimators: 127}
cv_cross_entropy: 0.6470539989534716
budget: {evals: 20, folds: 3, seconds: 99, cpu_seconds: 49.1, stopped: 12}
training_hash: f1930010ce42e9a7abf2d82d5197dc446338b2e80c0e706ae18421d9071762f8
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 4
on_bounds: []
widened: [subsample]
