format: 1
dataset: survey
model: signed_boosting
values: {colsample_bytree: 0.6650814247188384, extra_trees: false, learning_rate: 0.02568323482645958,
  max_bin: 135, min_child_samples: 2, num_leaves: 3, reg_alpha: 0.2696180021930242, reg_lambda: 0.05761906782646382,
  subsample: 0.6247516752741205, n_estimators: 1339}
cv_cross_entropy: 0.7994374907121927
budget: {evals: 20, folds: 3, seconds: 51, cpu_seconds: 50.4, stopped: 14}
training_hash: 46eba39c2c77c0c4ab66903836b8caccfac97e39d90a2cbc2af3c2a42a54ddfe
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
