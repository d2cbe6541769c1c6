format: 1
dataset: chicago
model: lightgbm
values: {contrasts: true, learning_rate: 0.03, num_leaves: 24, max_bin: 255, min_child_samples: 40,
  subsample: 0.8, colsample_bytree: 0.6, reg_alpha: 0.01, reg_lambda: 1.0, extra_trees: false,
  n_estimators: 191}
cv_cross_entropy: 0.6184357281457009
budget: {evals: 20, folds: 3, seconds: 226, cpu_seconds: 115.7, stopped: 13}
training_hash: 6a92cf62abc5dab2f73be128d86ac846549e449c626eb7cade656ae30c6db22a
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 1
on_bounds: []
widened: []
