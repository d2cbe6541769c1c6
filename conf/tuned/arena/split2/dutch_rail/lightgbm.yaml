format: 1
dataset: dutch_rail
model: lightgbm
values: {colsample_bytree: 0.3888491964355904, contrasts: true, extra_trees: true, learning_rate: 0.019682058277262285,
  max_bin: 16, min_child_samples: 94, num_leaves: 49, reg_alpha: 4.666158023856479, reg_lambda: 15.457341728061298,
  subsample: 0.9958419377053604, n_estimators: 1663}
cv_cross_entropy: 0.5631942712057805
budget: {evals: 20, folds: 3, seconds: 16, cpu_seconds: 15.1, stopped: 10}
training_hash: 4f42185b440871e9a7891b607dab77f5fb6dbbc7050203f7c4b9e0849c968eb5
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 2
on_bounds: []
widened: [max_bin]
