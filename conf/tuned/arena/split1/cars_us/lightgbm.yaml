format: 1
dataset: cars_us
model: lightgbm
values: {colsample_bytree: 0.8322814638291354, contrasts: true, extra_trees: true, learning_rate: 0.04195054740723603,
  max_bin: 414, min_child_samples: 20, num_leaves: 7, reg_alpha: 0.00023317772602176185, reg_lambda: 0.006483523818505131,
  subsample: 0.426398126776774, n_estimators: 149}
cv_cross_entropy: 0.9049269319326205
budget: {evals: 20, folds: 3, seconds: 79, cpu_seconds: 41.7, stopped: 16}
training_hash: cc11a1ba3e8b136ce31008d39ae81cd3040654db8cf932cb8197a899209fb531
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 1
on_bounds: []
widened: []
