format: 1
dataset: swiss_route
model: lightgbm
values: {colsample_bytree: 0.9591420375372125, contrasts: true, extra_trees: true, learning_rate: 0.01050896157403376,
  max_bin: 35, min_child_samples: 3, num_leaves: 14, reg_alpha: 1.197727215829129, reg_lambda: 0.008065858828172148,
  subsample: 0.7846736565454653, n_estimators: 1149}
cv_cross_entropy: 0.4557256170722923
budget: {evals: 20, folds: 3, seconds: 31, cpu_seconds: 29.3, stopped: 15}
training_hash: bdfb3ce7d668f1ab8e4a579fa2eaa91ac5a13a699157ae25519e7fd3bcdebf5b
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 0
on_bounds: []
widened: [learning_rate]
