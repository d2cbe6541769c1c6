format: 1
dataset: optima
model: lightgbm
values: {colsample_bytree: 0.9110630179897189, contrasts: true, extra_trees: false, learning_rate: 0.078952510954044,
  max_bin: 45, min_child_samples: 8, num_leaves: 30, reg_alpha: 0.11484880386008635, reg_lambda: 36.15684223478391,
  subsample: 0.8588711216137213, n_estimators: 167}
cv_cross_entropy: 0.46492138585729076
budget: {evals: 20, folds: 3, seconds: 9, cpu_seconds: 8.2, stopped: 14}
training_hash: 20d8ee9d26ce7ddfb9ee073e28b0e4eb0b7e4de0d2b8287199164f6d16adfae0
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 2
on_bounds: []
widened: []
