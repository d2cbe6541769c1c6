format: 1
dataset: nts
model: tuned_xgboost
values: {colsample_bylevel: 0.902389556061128, colsample_bytree: 0.69926389017399, gamma: 0.004984088065246949,
  learning_rate: 0.017814771388900107, max_bin: 274, max_depth: 4, min_child_weight: 6, reg_alpha: 0.047046021815712255,
  reg_lambda: 0.09366972711760231, subsample: 0.5523657233286724, n_estimators: 1469}
cv_cross_entropy: 0.7298097193495793
budget: {evals: 20, folds: 3, seconds: 1637, cpu_seconds: 1236.8, stopped: 16}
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
