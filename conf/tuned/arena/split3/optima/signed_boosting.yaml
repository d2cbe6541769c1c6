format: 1
dataset: optima
model: signed_boosting
values: {colsample_bytree: 0.5151790000405105, extra_trees: false, learning_rate: 0.12692155767575466,
  max_bin: 103, min_child_samples: 10, num_leaves: 13, reg_alpha: 0.015376432673889589, reg_lambda: 2.9902323626186864,
  subsample: 0.7771982086700693, n_estimators: 120}
cv_cross_entropy: 0.4733220865481105
budget: {evals: 20, folds: 3, seconds: 39, cpu_seconds: 38.4, stopped: 15}
training_hash: 2174d368ddf1d269584519fa47c2b8921f78d602fdd6bc9d10f8c40c14cce433
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 3
on_bounds: []
widened: []
