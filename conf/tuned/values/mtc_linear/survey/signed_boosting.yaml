format: 1
dataset: survey
model: signed_boosting
values: {colsample_bytree: 0.6575007546399367, extra_trees: false, learning_rate: 0.03319875378049354,
  max_bin: 190, min_child_samples: 16, num_leaves: 2, reg_alpha: 0.05268388572726143, reg_lambda: 4.21287969883354,
  subsample: 0.4690322268720133, n_estimators: 1025}
cv_cross_entropy: 0.7366470230787511
budget: {evals: 20, folds: 3, seconds: 54, cpu_seconds: 53.7, stopped: 12}
training_hash: a13a38ddb025c2686bcf343253b0a534be28a8bc0b53d45a02d042d2df524210
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: [num_leaves]
