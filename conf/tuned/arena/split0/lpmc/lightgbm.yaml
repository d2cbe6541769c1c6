format: 1
dataset: lpmc
model: lightgbm
values: {colsample_bytree: 0.5823228473551223, contrasts: true, extra_trees: false, learning_rate: 0.013766170349183182,
  max_bin: 330, min_child_samples: 147, num_leaves: 20, reg_alpha: 0.0019513599440547467, reg_lambda: 0.055958916923358165,
  subsample: 0.5523657233286724, n_estimators: 651}
cv_cross_entropy: 0.643865944336321
budget: {evals: 20, folds: 3, seconds: 1347, cpu_seconds: 778.1, stopped: 15}
training_hash: d2eeec67f1b91f34e89ce5700ffa30e78d962fcd21f8ef9a034da30a0b5ad3e1
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 0
on_bounds: []
widened: []
