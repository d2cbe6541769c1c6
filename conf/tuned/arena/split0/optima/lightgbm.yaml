format: 1
dataset: optima
model: lightgbm
values: {colsample_bytree: 0.4595307117589651, contrasts: false, extra_trees: false, learning_rate: 0.08189721482278574,
  max_bin: 17, min_child_samples: 11, num_leaves: 6, reg_alpha: 0.12193279239275837, reg_lambda: 8.92218716859181,
  subsample: 0.6508704540870436, n_estimators: 194}
cv_cross_entropy: 0.4348450960225016
budget: {evals: 20, folds: 3, seconds: 14, cpu_seconds: 13.8, stopped: 13}
training_hash: 64001d26d1623de42fca89aaa114b78d412b5a632685a99d14d42cfbd8039005
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 0
on_bounds: []
widened: [max_bin]
