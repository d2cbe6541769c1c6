format: 1
dataset: electricity
model: lightgbm
values: {colsample_bytree: 0.45918889667756635, contrasts: false, extra_trees: false, learning_rate: 0.016878031215599495,
  max_bin: 322, min_child_samples: 15, num_leaves: 3, reg_alpha: 0.03429033181886924, reg_lambda: 2.9379603206181053,
  subsample: 0.5309427351833828, n_estimators: 1046}
cv_cross_entropy: 1.1579121729005537
budget: {evals: 20, folds: 3, seconds: 70, cpu_seconds: 69.2, stopped: 12}
training_hash: d1480c5b0838191c2d7a78c665ef01e024564c6ec59865770bf4928d95a3ad89
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 0
on_bounds: []
widened: []
