format: 1
dataset: cars_us
model: signed_boosting
values: {colsample_bytree: 0.2182083775303486, extra_trees: false, learning_rate: 0.19303497002758832,
  max_bin: 26, min_child_samples: 15, num_leaves: 49, reg_alpha: 0.22148361185100324, reg_lambda: 3.231655759362141,
  subsample: 0.8783586052862796, n_estimators: 47}
cv_cross_entropy: 0.9347738336327426
budget: {evals: 20, folds: 3, seconds: 11, cpu_seconds: 5.7, stopped: 13}
training_hash: 4f4cc19a4a6768dc207f1a12c14c0607725becc00eeb3bbfa8fd4b2693a1041c
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 3
on_bounds: []
widened: []
