format: 1
dataset: electricity
model: lightgbm
values: {colsample_bytree: 0.8497060549742919, contrasts: true, extra_trees: false, learning_rate: 0.1549438411092652,
  max_bin: 41, min_child_samples: 270, num_leaves: 2, reg_alpha: 0.17445972677680602, reg_lambda: 131.4960628127224,
  subsample: 0.6845862155416101, n_estimators: 240}
cv_cross_entropy: 1.164256413575499
budget: {evals: 20, folds: 3, seconds: 77, cpu_seconds: 52.4, stopped: 11}
training_hash: 2ca9c3c3208b60b85a2bb51732611532b1459ca29b55ddc00ff5d6eed39cfcde
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 2
on_bounds: []
widened: [num_leaves]
