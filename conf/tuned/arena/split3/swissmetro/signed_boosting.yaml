format: 1
dataset: swissmetro
model: signed_boosting
values: {learning_rate: 0.02828087322441165, num_leaves: 5, max_bin: 49, min_child_samples: 20,
  subsample: 0.5052616478096127, colsample_bytree: 0.9205051746179025, reg_alpha: 0.08418206997486577,
  reg_lambda: 6.443940149772545e-06, extra_trees: false, n_estimators: 1057}
cv_cross_entropy: 0.6699209232941158
budget: {evals: 20, folds: 3, seconds: 172, cpu_seconds: 155.0, stopped: 14}
training_hash: d7ccf27460a87f2b1fb3a27b94632d30c33c85f537a4318d32aba891969c8f94
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 3
on_bounds: [reg_lambda]
widened: [reg_lambda, reg_lambda]
