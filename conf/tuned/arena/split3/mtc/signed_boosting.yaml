format: 1
dataset: mtc
model: signed_boosting
values: {learning_rate: 0.03, num_leaves: 24, max_bin: 255, min_child_samples: 40, subsample: 0.8,
  colsample_bytree: 0.6, reg_alpha: 0.01, reg_lambda: 1.0, extra_trees: false, n_estimators: 441}
cv_cross_entropy: 0.6437979484856147
budget: {evals: 20, folds: 3, seconds: 105, cpu_seconds: 103.0, stopped: 17}
training_hash: 59fdefb6c82c728db3fda356a6a0876264590270d91fde5839a21ea0d87f71a9
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 3
on_bounds: []
widened: []
