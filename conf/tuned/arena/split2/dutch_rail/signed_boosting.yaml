format: 1
dataset: dutch_rail
model: signed_boosting
values: {colsample_bytree: 0.7649681431530517, extra_trees: false, learning_rate: 0.2689867190898948,
  max_bin: 154, min_child_samples: 14, num_leaves: 21, reg_alpha: 0.04198255314001493, reg_lambda: 0.005687172979527745,
  subsample: 0.8061352898292722, n_estimators: 74}
cv_cross_entropy: 0.5827852567659885
budget: {evals: 20, folds: 3, seconds: 21, cpu_seconds: 20.1, stopped: 14}
training_hash: 4f42185b440871e9a7891b607dab77f5fb6dbbc7050203f7c4b9e0849c968eb5
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: []
