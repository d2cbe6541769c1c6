format: 1
dataset: yogurt
model: signed_boosting
values: {colsample_bytree: 0.7649681431530517, extra_trees: false, learning_rate: 0.2689867190898948,
  max_bin: 154, min_child_samples: 14, num_leaves: 21, reg_alpha: 0.04198255314001493, reg_lambda: 0.005687172979527745,
  subsample: 0.8061352898292722, n_estimators: 22}
cv_cross_entropy: 1.0520370813436748
budget: {evals: 20, folds: 3, seconds: 11, cpu_seconds: 6.8, stopped: 14}
training_hash: 9961847c45715a4a6810ac583598ddaaa5cc109b7089ccc57a0c1b8fe0497592
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: []
