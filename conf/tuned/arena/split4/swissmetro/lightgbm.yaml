format: 1
dataset: swissmetro
model: lightgbm
values: {colsample_bytree: 0.4544178602492438, contrasts: true, extra_trees: true, learning_rate: 0.015705695932856176,
  max_bin: 23, min_child_samples: 377, num_leaves: 4, reg_alpha: 0.00018234793800030267, reg_lambda: 3.336823048069545,
  subsample: 0.9411099296261123, n_estimators: 797}
cv_cross_entropy: 0.6469383605208785
budget: {evals: 20, folds: 3, seconds: 114, cpu_seconds: 61.4, stopped: 8}
training_hash: f1930010ce42e9a7abf2d82d5197dc446338b2e80c0e706ae18421d9071762f8
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 4
on_bounds: []
widened: [min_child_samples]
