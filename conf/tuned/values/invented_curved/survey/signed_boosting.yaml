format: 1
dataset: survey
model: signed_boosting
values: {colsample_bytree: 0.3319287960198663, extra_trees: false, learning_rate: 0.018335800908868122,
  max_bin: 352, min_child_samples: 3, num_leaves: 2, reg_alpha: 0.00025110462435255695, reg_lambda: 0.09709638807274577,
  subsample: 0.5012275173252084, n_estimators: 3949}
cv_cross_entropy: 0.8119919281389382
budget: {evals: 20, folds: 3, seconds: 44, cpu_seconds: 44.0, stopped: 13}
training_hash: 24951b085a344f94ab6fa42529be27aa2830027297a385addb122bcd11f583a7
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: [num_leaves]
