format: 1
dataset: cars_us
model: lightgbm
values: {colsample_bytree: 0.15199403434276215, contrasts: true, extra_trees: true, learning_rate: 0.015392898692405921,
  max_bin: 24, min_child_samples: 11, num_leaves: 22, reg_alpha: 22.38912431889696, reg_lambda: 121.9848684187174,
  subsample: 0.5478638242055086, n_estimators: 1845}
cv_cross_entropy: 0.9082557172988395
budget: {evals: 20, folds: 3, seconds: 229, cpu_seconds: 138.6, stopped: 10}
training_hash: 41528ff5e9ce4e70f07a02a8184e9a6417b64f48af53e4c024b1ff9b7ce5f36a
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 0
on_bounds: []
widened: [colsample_bytree, reg_alpha]
