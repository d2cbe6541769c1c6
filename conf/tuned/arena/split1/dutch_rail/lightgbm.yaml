format: 1
dataset: dutch_rail
model: lightgbm
values: {contrasts: true, learning_rate: 0.0025653787802420273, num_leaves: 66, max_bin: 22,
  min_child_samples: 6, subsample: 0.64105811621546, colsample_bytree: 0.6646823913335373, reg_alpha: 6.152612252619402,
  reg_lambda: 0.19144896593030203, extra_trees: true, n_estimators: 14101}
cv_cross_entropy: 0.5470530293229524
budget: {evals: 20, folds: 3, seconds: 35, cpu_seconds: 34.2, stopped: 14}
training_hash: 30a8e571e63711b8e77bd2a26c592195c4ee979ea7ea922ec83d93cb90fe5330
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 1
on_bounds: [learning_rate]
widened: [learning_rate, learning_rate]
