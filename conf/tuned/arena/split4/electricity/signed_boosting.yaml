format: 1
dataset: electricity
model: signed_boosting
values: {colsample_bytree: 0.8068046608862568, extra_trees: false, learning_rate: 0.2854248216740426,
  max_bin: 27, min_child_samples: 27, num_leaves: 96, reg_alpha: 0.00015929464687828188, reg_lambda: 0.017366860995007845,
  subsample: 0.7989454051353304, n_estimators: 22}
cv_cross_entropy: 1.1424632402334096
budget: {evals: 20, folds: 3, seconds: 67, cpu_seconds: 66.0, stopped: 10}
training_hash: 020895e1b4d38495af5f6d69d2b3e666117c9ba3f5a7b0943b5058d928f76518
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 4
on_bounds: []
widened: [learning_rate]
