format: 1
dataset: optima
model: signed_boosting
values: {colsample_bytree: 0.8548174755002793, extra_trees: false, learning_rate: 0.07339820235892708,
  max_bin: 41, min_child_samples: 7, num_leaves: 32, reg_alpha: 0.14478102896482514, reg_lambda: 24.514772024996365,
  subsample: 0.8888144175329331, n_estimators: 319}
cv_cross_entropy: 0.481355404500722
budget: {evals: 20, folds: 3, seconds: 43, cpu_seconds: 41.5, stopped: 16}
training_hash: 20d8ee9d26ce7ddfb9ee073e28b0e4eb0b7e4de0d2b8287199164f6d16adfae0
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: []
