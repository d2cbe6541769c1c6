format: 1
dataset: optima
model: lightgbm
values: {colsample_bytree: 0.328927716629256, contrasts: true, extra_trees: false, learning_rate: 0.018855776575073965,
  max_bin: 22, min_child_samples: 1, num_leaves: 3, reg_alpha: 0.0001020223190725962, reg_lambda: 222.39871281042377,
  subsample: 0.9826073637372935, n_estimators: 5117}
cv_cross_entropy: 0.47634999699383673
budget: {evals: 20, folds: 3, seconds: 29, cpu_seconds: 28.2, stopped: 11}
training_hash: ec913884aa85157e5436a6620bb0803b2beb027c0c60a0f5d90c18088f3d990e
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 4
on_bounds: []
widened: [reg_alpha, reg_lambda]
