format: 1
dataset: yogurt
model: lightgbm
values: {colsample_bytree: 0.848416547840174, contrasts: true, extra_trees: true, learning_rate: 0.04865933405933192,
  max_bin: 27, min_child_samples: 18, num_leaves: 3, reg_alpha: 0.004832436247517045, reg_lambda: 0.2207231388002382,
  subsample: 0.5200209269450901, n_estimators: 57}
cv_cross_entropy: 1.1723464341574403
budget: {evals: 20, folds: 3, seconds: 5, cpu_seconds: 2.9, stopped: 13}
training_hash: 0dd937b9567c21d607c194677e3c01c054578d260e8423a7bd41e40efb22d0cc
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 3
on_bounds: []
widened: []
