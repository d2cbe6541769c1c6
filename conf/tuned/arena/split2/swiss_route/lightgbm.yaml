format: 1
dataset: swiss_route
model: lightgbm
values: {colsample_bytree: 0.9957642445928228, contrasts: true, extra_trees: false, learning_rate: 0.06950860689379815,
  max_bin: 232, min_child_samples: 149, num_leaves: 29, reg_alpha: 0.0007588332610533413, reg_lambda: 0.654079890250312,
  subsample: 0.9996665462372738, n_estimators: 100}
cv_cross_entropy: 0.4668818558695582
budget: {evals: 20, folds: 3, seconds: 17, cpu_seconds: 16.3, stopped: 12}
training_hash: f835be6e8029a110c385d09adadbfbd9014da5e7b817a3c06f42ab259936828a
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 2
on_bounds: []
widened: []
