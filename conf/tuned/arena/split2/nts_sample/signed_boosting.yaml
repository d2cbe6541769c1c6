format: 1
dataset: nts_sample
model: signed_boosting
values: {colsample_bytree: 0.48134936011106794, extra_trees: false, learning_rate: 0.035637644976237164,
  max_bin: 92, min_child_samples: 45, num_leaves: 40, reg_alpha: 0.010290415642747441, reg_lambda: 5.156796443242214,
  subsample: 0.8813167119364111, n_estimators: 573}
cv_cross_entropy: 0.737453352287579
budget: {evals: 20, folds: 3, seconds: 1875, cpu_seconds: 896.1, stopped: 13}
training_hash: 843704172af1eba70634e03128b600d0372ee0a44d966045767829b459ee26df
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: []
