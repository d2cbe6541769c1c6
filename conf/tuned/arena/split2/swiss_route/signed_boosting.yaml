format: 1
dataset: swiss_route
model: signed_boosting
values: {colsample_bytree: 0.8324056815973433, extra_trees: false, learning_rate: 0.01773799762175103,
  max_bin: 43, min_child_samples: 1, num_leaves: 8, reg_alpha: 0.00015740632228636138, reg_lambda: 0.0014571280461523127,
  subsample: 0.3045401114454367, n_estimators: 852}
cv_cross_entropy: 0.498709870790967
budget: {evals: 20, folds: 3, seconds: 45, cpu_seconds: 43.8, stopped: 11}
training_hash: f835be6e8029a110c385d09adadbfbd9014da5e7b817a3c06f42ab259936828a
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: [subsample]
