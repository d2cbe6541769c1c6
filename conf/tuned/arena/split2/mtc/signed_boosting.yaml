format: 1
dataset: mtc
model: signed_boosting
values: {colsample_bytree: 0.406319256786037, extra_trees: true, learning_rate: 0.011593383811111527,
  max_bin: 26, min_child_samples: 27, num_leaves: 5, reg_alpha: 0.017894771905961306, reg_lambda: 5.470777848888881,
  subsample: 0.8559200348072575, n_estimators: 5525}
cv_cross_entropy: 0.6547141937605229
budget: {evals: 20, folds: 3, seconds: 197, cpu_seconds: 195.1, stopped: 14}
training_hash: 751e70b731c3f08e5474e69098f42286b73d8774d92fff24bf7139d5c3ad9fd1
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: []
