format: 1
dataset: dutch_rail
model: lightgbm
values: {colsample_bytree: 0.9098242894395431, contrasts: true, extra_trees: true, learning_rate: 0.010928401646548437,
  max_bin: 35, min_child_samples: 32, num_leaves: 70, reg_alpha: 3.4910976118454546, reg_lambda: 0.7939745747871498,
  subsample: 0.9094892096373841, n_estimators: 1250}
cv_cross_entropy: 0.5581115825340849
budget: {evals: 20, folds: 3, seconds: 12, cpu_seconds: 11.0, stopped: 14}
training_hash: 9974a879ec37a63c17977708de45112aeed38c263a172d2fc9893a93bc6e9c84
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 0
on_bounds: []
widened: []
