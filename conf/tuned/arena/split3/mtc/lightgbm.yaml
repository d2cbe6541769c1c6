format: 1
dataset: mtc
model: lightgbm
values: {colsample_bytree: 0.5916318249068423, contrasts: false, extra_trees: true, learning_rate: 0.04211106775105205,
  max_bin: 94, min_child_samples: 7, num_leaves: 72, reg_alpha: 1.1843301929177164, reg_lambda: 0.014240011160454927,
  subsample: 0.6042365839763044, n_estimators: 178}
cv_cross_entropy: 0.648391203315135
budget: {evals: 20, folds: 3, seconds: 75, cpu_seconds: 35.4, stopped: 11}
training_hash: 59fdefb6c82c728db3fda356a6a0876264590270d91fde5839a21ea0d87f71a9
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 3
on_bounds: []
widened: []
