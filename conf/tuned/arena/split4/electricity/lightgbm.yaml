format: 1
dataset: electricity
model: lightgbm
values: {colsample_bytree: 0.8893028929063095, contrasts: false, extra_trees: false, learning_rate: 0.010264398730106143,
  max_bin: 206, min_child_samples: 2, num_leaves: 3, reg_alpha: 0.021061227658932806, reg_lambda: 2.6588567862364556,
  subsample: 0.9882002424104924, n_estimators: 1925}
cv_cross_entropy: 1.1456254591262844
budget: {evals: 20, folds: 3, seconds: 195, cpu_seconds: 188.4, stopped: 10}
training_hash: 020895e1b4d38495af5f6d69d2b3e666117c9ba3f5a7b0943b5058d928f76518
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 4
on_bounds: []
widened: [learning_rate]
