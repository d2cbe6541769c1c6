format: 1
dataset: swissmetro
model: lightgbm
values: {colsample_bytree: 0.9924269581547596, contrasts: true, extra_trees: true, learning_rate: 0.06979346418512451,
  max_bin: 510, min_child_samples: 1, num_leaves: 6, reg_alpha: 0.804396163357699, reg_lambda: 0.0011302652806322252,
  subsample: 0.4228590074030938, n_estimators: 123}
cv_cross_entropy: 0.6439003088947313
budget: {evals: 20, folds: 3, seconds: 114, cpu_seconds: 56.3, stopped: 16}
training_hash: 6a9b5790fb8010643c3b303f08e9b4fde29366a7ab43d839a19637d59d7ca27a
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 1
on_bounds: []
widened: [max_bin, reg_lambda]
