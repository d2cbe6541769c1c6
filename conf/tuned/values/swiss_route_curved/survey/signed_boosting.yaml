format: 1
dataset: survey
model: signed_boosting
values: {colsample_bytree: 0.8062649630331116, extra_trees: false, learning_rate: 0.02713919031263477,
  max_bin: 133, min_child_samples: 2, num_leaves: 3, reg_alpha: 0.033996739110301696, reg_lambda: 0.05761906782646382,
  subsample: 0.745203933514273, n_estimators: 1068}
cv_cross_entropy: 0.667519357031443
budget: {evals: 20, folds: 3, seconds: 34, cpu_seconds: 32.9, stopped: 14}
training_hash: f7a5e3a2721d942ea128d35f82501dd88d47655d51d1901cd05a4164832a03ad
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
