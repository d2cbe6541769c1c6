format: 1
dataset: dutch_rail
model: lightgbm
values: {contrasts: true, learning_rate: 0.010085920997840525, num_leaves: 12, max_bin: 16,
  min_child_samples: 14, subsample: 0.9971720433311939, colsample_bytree: 0.7102022758096125,
  reg_alpha: 8.027415617602315e-06, reg_lambda: 127.15172482685789, extra_trees: false, n_estimators: 1934}
cv_cross_entropy: 0.5615170943627205
budget: {evals: 20, folds: 3, seconds: 40, cpu_seconds: 39.2, stopped: 9}
training_hash: 373153566428cfbe73ede0f5e5d67dd4038724c348542e6a45ad77a1759172bb
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 4
on_bounds: []
widened: [learning_rate, max_bin, reg_alpha, reg_alpha]
