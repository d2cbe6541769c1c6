format: 1
dataset: nts
model: tuned_xgboost
values: {colsample_bylevel: 0.7933620067367723, colsample_bytree: 0.6642694889957115, gamma: 0.0038418285259126618,
  learning_rate: 0.00788002744487895, max_bin: 334, max_depth: 5, min_child_weight: 4, reg_alpha: 0.27458744449834993,
  reg_lambda: 2.661505666656352, subsample: 0.7468530954967746, n_estimators: 3090}
cv_cross_entropy: 0.7264058817166231
budget: {evals: 40, folds: 5, seconds: 5928, cpu_seconds: 5075.4, stopped: 33}
training_hash: 012ed8ae0385f3e8910262275b2c13dc5a2dd70740e3c13c48b56b5449accb75
held: {standardise: false, tree_method: hist, max_delta_step: null, contrasts: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, max_bin: {
    loginteger: [16, 512]}}
seed: 0
on_bounds: []
widened: []
