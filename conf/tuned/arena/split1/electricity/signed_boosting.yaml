format: 1
dataset: electricity
model: signed_boosting
values: {colsample_bytree: 0.4417773108737649, extra_trees: false, learning_rate: 0.27712009686244976,
  max_bin: 127, min_child_samples: 2, num_leaves: 7, reg_alpha: 0.028873941930210874, reg_lambda: 0.0014413059576335375,
  subsample: 0.40392540480123906, n_estimators: 62}
cv_cross_entropy: 1.1520364411543615
budget: {evals: 20, folds: 3, seconds: 37, cpu_seconds: 36.3, stopped: 12}
training_hash: bf28e2bbec6be57e0cdac59bedb17b8e908e2a41bd073e22c168ea516214befa
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 1
on_bounds: []
widened: [learning_rate]
