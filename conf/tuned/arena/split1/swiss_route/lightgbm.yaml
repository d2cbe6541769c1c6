format: 1
dataset: swiss_route
model: lightgbm
values: {colsample_bytree: 0.7714553618685999, contrasts: true, extra_trees: false, learning_rate: 0.03259964595137264,
  max_bin: 331, min_child_samples: 23, num_leaves: 21, reg_alpha: 0.008334521691910983, reg_lambda: 0.9639589393259209,
  subsample: 0.7797088737645487, n_estimators: 182}
cv_cross_entropy: 0.45737114161605885
budget: {evals: 20, folds: 3, seconds: 17, cpu_seconds: 16.6, stopped: 15}
training_hash: 4225dc02b7654a117244ca568d41e7df10350b9aaaef5d25cbedab7c315b972c
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 1
on_bounds: []
widened: []
