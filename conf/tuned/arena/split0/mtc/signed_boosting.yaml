format: 1
dataset: mtc
model: signed_boosting
values: {learning_rate: 0.016033365240301953, num_leaves: 32, max_bin: 2048, min_child_samples: 62,
  subsample: 0.8648388859595632, colsample_bytree: 0.47453121541911825, reg_alpha: 0.0015148101916367337,
  reg_lambda: 7.523985004424969, extra_trees: false, n_estimators: 805}
cv_cross_entropy: 0.6601071835949132
budget: {evals: 20, folds: 3, seconds: 282, cpu_seconds: 277.7, stopped: 14}
training_hash: 7ee6db3e22a00aad0eace57c98962e0d4704de9868b5efa2f5bdf1cc8b0808c9
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: [max_bin]
widened: [max_bin, max_bin]
