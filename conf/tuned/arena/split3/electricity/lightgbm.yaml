format: 1
dataset: electricity
model: lightgbm
values: {colsample_bytree: 0.9996777527761125, contrasts: true, extra_trees: false, learning_rate: 0.026819754067360882,
  max_bin: 44, min_child_samples: 58, num_leaves: 2, reg_alpha: 0.020539147768776415, reg_lambda: 2.7338360652199,
  subsample: 0.4486577697571946, n_estimators: 1002}
cv_cross_entropy: 1.1630953658506316
budget: {evals: 20, folds: 3, seconds: 91, cpu_seconds: 68.7, stopped: 13}
training_hash: c3ad5a4bc181c3bd27aabaafa00da6e47d707c41ebf79309fccbe8985090bebd
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 3
on_bounds: []
widened: [num_leaves]
