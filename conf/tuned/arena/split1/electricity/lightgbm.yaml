format: 1
dataset: electricity
model: lightgbm
values: {colsample_bytree: 0.9189307981155972, contrasts: false, extra_trees: false, learning_rate: 0.13872547581827976,
  max_bin: 181, min_child_samples: 370, num_leaves: 3, reg_alpha: 0.001426657113600905, reg_lambda: 0.07832696467938216,
  subsample: 0.41694650674064515, n_estimators: 80}
cv_cross_entropy: 1.1586014292756295
budget: {evals: 20, folds: 3, seconds: 66, cpu_seconds: 63.6, stopped: 12}
training_hash: bf28e2bbec6be57e0cdac59bedb17b8e908e2a41bd073e22c168ea516214befa
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 1
on_bounds: []
widened: [min_child_samples]
