format: 1
dataset: cars_us
model: lightgbm
values: {contrasts: true, learning_rate: 0.0025653787802420273, num_leaves: 9, max_bin: 39,
  min_child_samples: 143, subsample: 0.3158694149662467, colsample_bytree: 0.234320381574825,
  reg_alpha: 0.10260515317421122, reg_lambda: 0.0011787245281917036, extra_trees: true, n_estimators: 4532}
cv_cross_entropy: 0.8489824623635465
budget: {evals: 20, folds: 3, seconds: 932, cpu_seconds: 550.7, stopped: 14}
training_hash: 682138f8a143120dd4ab5091ac8bc2b2b38283d8bcbe04164745e9243a6493d3
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 2
on_bounds: [learning_rate]
widened: [learning_rate, learning_rate, subsample, reg_lambda]
