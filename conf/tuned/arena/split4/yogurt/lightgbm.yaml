format: 1
dataset: yogurt
model: lightgbm
values: {colsample_bytree: 0.8899260349905972, contrasts: false, extra_trees: true, learning_rate: 0.2569806733559115,
  max_bin: 85, min_child_samples: 2, num_leaves: 44, reg_alpha: 0.004201056873780117, reg_lambda: 0.002815218512056196,
  subsample: 0.6770202107196867, n_estimators: 18}
cv_cross_entropy: 1.0710976373625956
budget: {evals: 20, folds: 3, seconds: 7, cpu_seconds: 6.1, stopped: 15}
training_hash: c33be25298c0972e2b6d3816014211eb107ce97e2aea0c1c27f9cf4924dc41e7
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 4
on_bounds: []
widened: []
