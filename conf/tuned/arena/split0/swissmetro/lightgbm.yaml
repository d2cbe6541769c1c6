format: 1
dataset: swissmetro
model: lightgbm
values: {colsample_bytree: 0.871159827058809, contrasts: true, extra_trees: true, learning_rate: 0.06912197891391413,
  max_bin: 47, min_child_samples: 4, num_leaves: 21, reg_alpha: 0.3427998445950857, reg_lambda: 25.518214510959044,
  subsample: 0.8646431906845242, n_estimators: 128}
cv_cross_entropy: 0.6392733242531462
budget: {evals: 20, folds: 3, seconds: 71, cpu_seconds: 50.2, stopped: 13}
training_hash: 5e36923110c06635dc15032afdc3e26d9e637ca487d60f9af148b7818c8765f2
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 0
on_bounds: []
widened: []
