format: 1
dataset: survey
model: signed_boosting
values: {colsample_bytree: 0.47884511954534925, extra_trees: false, learning_rate: 0.014423453018388295,
  max_bin: 197, min_child_samples: 49, num_leaves: 5, reg_alpha: 0.22148277027027008, reg_lambda: 0.0036979781054387166,
  subsample: 0.4310722519703547, n_estimators: 1272}
cv_cross_entropy: 0.7471685455466074
budget: {evals: 20, folds: 3, seconds: 65, cpu_seconds: 64.2, stopped: 12}
training_hash: 52ecae8d3b3b3d0698bc5c4f49e5fba9d7a3d40df0622464c51a8f638c4cc65f
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
