format: 1
dataset: swiss_route
model: lightgbm
values: {colsample_bytree: 0.4537947303806785, contrasts: true, extra_trees: false, learning_rate: 0.0510481695997758,
  max_bin: 262, min_child_samples: 82, num_leaves: 53, reg_alpha: 0.002741909535104864, reg_lambda: 2.937976717961345,
  subsample: 0.7928761414629331, n_estimators: 145}
cv_cross_entropy: 0.45064204432283383
budget: {evals: 20, folds: 3, seconds: 12, cpu_seconds: 11.2, stopped: 9}
training_hash: f8986ae193d94e17f17edafa8e568bcaf117b4211a792f178efb304c65074980
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 3
on_bounds: []
widened: []
