format: 1
dataset: survey
model: signed_boosting
values: {learning_rate: 0.005064956841121186, num_leaves: 2, max_bin: 92, min_child_samples: 6,
  subsample: 0.7983062050042353, colsample_bytree: 0.7603744029292397, reg_alpha: 0.18087722394064348,
  reg_lambda: 0.011717127170256456, extra_trees: true, n_estimators: 19434}
cv_cross_entropy: 0.6849447132898258
budget: {evals: 20, folds: 3, seconds: 77, cpu_seconds: 76.4, stopped: 15}
training_hash: 91d0ebfd11c5b6bf961557b1001c0a22cbe462194d58418ed0f8783596a801a4
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: [learning_rate, learning_rate, num_leaves]
