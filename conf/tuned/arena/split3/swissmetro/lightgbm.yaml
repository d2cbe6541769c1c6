format: 1
dataset: swissmetro
model: lightgbm
values: {colsample_bytree: 0.9205051746179025, contrasts: true, extra_trees: false, learning_rate: 0.02828087322441165,
  max_bin: 49, min_child_samples: 20, num_leaves: 5, reg_alpha: 0.08418206997486577, reg_lambda: 0.0013028240159794803,
  subsample: 0.5052616478096127, n_estimators: 365}
cv_cross_entropy: 0.641895550159506
budget: {evals: 20, folds: 3, seconds: 35, cpu_seconds: 34.6, stopped: 11}
training_hash: d7ccf27460a87f2b1fb3a27b94632d30c33c85f537a4318d32aba891969c8f94
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 3
on_bounds: []
widened: [reg_lambda]
