format: 1
dataset: yogurt
model: signed_boosting
values: {colsample_bytree: 0.47945616883318903, extra_trees: false, learning_rate: 0.13036074606832057,
  max_bin: 171, min_child_samples: 7, num_leaves: 59, reg_alpha: 0.036362754699062146, reg_lambda: 1.2762731968775547,
  subsample: 0.7081358699203886, n_estimators: 51}
cv_cross_entropy: 1.1995656536761796
budget: {evals: 20, folds: 3, seconds: 5, cpu_seconds: 4.1, stopped: 14}
training_hash: cded3244116851b996645389a6aeda6e27943c8c8737be3afa7ca9c928677f38
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
