format: 1
dataset: chicago
model: lightgbm
values: {colsample_bytree: 0.7345049484385755, contrasts: true, extra_trees: false, learning_rate: 0.019221247442455198,
  max_bin: 87, min_child_samples: 47, num_leaves: 9, reg_alpha: 0.0001054937305126898, reg_lambda: 0.0011787245281917036,
  subsample: 0.30034540359320566, n_estimators: 488}
cv_cross_entropy: 0.6169654967702309
budget: {evals: 20, folds: 3, seconds: 174, cpu_seconds: 134.4, stopped: 11}
training_hash: e96084d1204c60f7b88260a1cfd81c7a35524bf56080603f7d9e9f56a8844054
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 2
on_bounds: []
widened: [subsample, reg_alpha, reg_lambda]
