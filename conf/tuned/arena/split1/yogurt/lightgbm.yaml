format: 1
dataset: yogurt
model: lightgbm
values: {contrasts: false, learning_rate: 0.1771313867919402, num_leaves: 5, max_bin: 140, min_child_samples: 1,
  subsample: 0.16, colsample_bytree: 0.3668270882150426, reg_alpha: 1.7655755357406724, reg_lambda: 0.003817241487957913,
  extra_trees: false, n_estimators: 26}
cv_cross_entropy: 1.026285299909641
budget: {evals: 20, folds: 3, seconds: 9, cpu_seconds: 8.9, stopped: 10}
training_hash: ae8c4094101fdb6cdb8ef727e1648cc432c83d40e93cad64da6e619a5de50c1a
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 1
on_bounds: []
widened: [subsample, subsample]
