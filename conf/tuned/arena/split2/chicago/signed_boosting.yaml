format: 1
dataset: chicago
model: signed_boosting
values: {colsample_bytree: 0.6992483731963326, extra_trees: false, learning_rate: 0.05831513398313407,
  max_bin: 227, min_child_samples: 385, num_leaves: 42, reg_alpha: 5.98333253641554, reg_lambda: 0.031039803553290092,
  subsample: 0.5949514555884976, n_estimators: 427}
cv_cross_entropy: 0.6384281855631114
budget: {evals: 20, folds: 3, seconds: 613, cpu_seconds: 385.6, stopped: 10}
training_hash: e96084d1204c60f7b88260a1cfd81c7a35524bf56080603f7d9e9f56a8844054
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: [min_child_samples]
