format: 1
dataset: nts_sample
model: signed_boosting
values: {learning_rate: 0.005064956841121186, num_leaves: 14, max_bin: 35, min_child_samples: 3,
  subsample: 0.7846736565454653, colsample_bytree: 0.9591420375372125, reg_alpha: 1.197727215829129,
  reg_lambda: 0.008065858828172148, extra_trees: true, n_estimators: 12413}
cv_cross_entropy: 0.7382768463824781
budget: {evals: 20, folds: 3, seconds: 2059, cpu_seconds: 2024.2, stopped: 15}
training_hash: 5d794fbe309d57cfaa1d0c6a0adfcc28ac86888f14c011d1d0d82ffd96f10097
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: [learning_rate, learning_rate]
