format: 1
dataset: lpmc
model: signed_boosting
values: {learning_rate: 0.03, num_leaves: 24, max_bin: 255, min_child_samples: 40, subsample: 0.8,
  colsample_bytree: 0.6, reg_alpha: 0.01, reg_lambda: 1.0, extra_trees: false, n_estimators: 1261}
cv_cross_entropy: 0.6449671923974645
budget: {evals: 20, folds: 3, seconds: 1595, cpu_seconds: 1430.3, stopped: 16}
training_hash: d2eeec67f1b91f34e89ce5700ffa30e78d962fcd21f8ef9a034da30a0b5ad3e1
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
