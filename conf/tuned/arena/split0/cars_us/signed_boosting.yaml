format: 1
dataset: cars_us
model: signed_boosting
values: {colsample_bytree: 0.19530963371135457, extra_trees: false, learning_rate: 0.01433803221852339,
  max_bin: 477, min_child_samples: 2, num_leaves: 9, reg_alpha: 0.5941584120813869, reg_lambda: 0.08017754467648432,
  subsample: 0.37997902842343056, n_estimators: 1138}
cv_cross_entropy: 0.8915848603660206
budget: {evals: 20, folds: 3, seconds: 36, cpu_seconds: 18.7, stopped: 11}
training_hash: 41528ff5e9ce4e70f07a02a8184e9a6417b64f48af53e4c024b1ff9b7ce5f36a
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: [max_bin]
