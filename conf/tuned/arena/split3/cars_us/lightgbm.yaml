format: 1
dataset: cars_us
model: lightgbm
values: {colsample_bytree: 0.4134345583979722, contrasts: false, extra_trees: false, learning_rate: 0.22570758668705393,
  max_bin: 76, min_child_samples: 180, num_leaves: 4, reg_alpha: 3.1365417243180715, reg_lambda: 2.907122006659675,
  subsample: 0.5055317697296348, n_estimators: 43}
cv_cross_entropy: 0.9423783995136935
budget: {evals: 20, folds: 3, seconds: 40, cpu_seconds: 26.0, stopped: 11}
training_hash: 4f4cc19a4a6768dc207f1a12c14c0607725becc00eeb3bbfa8fd4b2693a1041c
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 3
on_bounds: []
widened: []
