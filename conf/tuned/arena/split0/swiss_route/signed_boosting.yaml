format: 1
dataset: swiss_route
model: signed_boosting
values: {colsample_bytree: 0.5874418021896776, extra_trees: false, learning_rate: 0.1807566379666248,
  max_bin: 130, min_child_samples: 9, num_leaves: 30, reg_alpha: 0.0028845467032731103, reg_lambda: 25.137724266370395,
  subsample: 0.7983062050042353, n_estimators: 245}
cv_cross_entropy: 0.4931642616148093
budget: {evals: 20, folds: 3, seconds: 64, cpu_seconds: 62.7, stopped: 13}
training_hash: bdfb3ce7d668f1ab8e4a579fa2eaa91ac5a13a699157ae25519e7fd3bcdebf5b
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
