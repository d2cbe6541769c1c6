format: 1
dataset: optima
model: lightgbm
values: {colsample_bytree: 0.5110776440233815, contrasts: true, extra_trees: false, learning_rate: 0.029111382480039888,
  max_bin: 263, min_child_samples: 42, num_leaves: 14, reg_alpha: 0.0191582151876196, reg_lambda: 1.046698510929794,
  subsample: 0.8548569570912538, n_estimators: 185}
cv_cross_entropy: 0.4616585827062159
budget: {evals: 20, folds: 3, seconds: 8, cpu_seconds: 7.6, stopped: 15}
training_hash: 2174d368ddf1d269584519fa47c2b8921f78d602fdd6bc9d10f8c40c14cce433
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 3
on_bounds: []
widened: []
