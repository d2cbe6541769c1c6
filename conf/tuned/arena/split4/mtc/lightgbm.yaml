format: 1
dataset: mtc
model: lightgbm
values: {colsample_bytree: 0.9980459599778986, contrasts: false, extra_trees: true, learning_rate: 0.019886388478282217,
  max_bin: 42, min_child_samples: 157, num_leaves: 29, reg_alpha: 0.0358275535617934, reg_lambda: 2.5792755205875575,
  subsample: 0.7946521175252288, n_estimators: 370}
cv_cross_entropy: 0.657719215012465
budget: {evals: 20, folds: 3, seconds: 108, cpu_seconds: 61.4, stopped: 8}
training_hash: ad6348ee0110c03ea866bb94e1d4bddaa37ca55ef762d37943e649cc228fdd81
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 4
on_bounds: []
widened: []
