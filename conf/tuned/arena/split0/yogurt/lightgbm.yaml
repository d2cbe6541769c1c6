format: 1
dataset: yogurt
model: lightgbm
values: {colsample_bytree: 0.28147586253898815, contrasts: false, extra_trees: false, learning_rate: 0.17829534428088506,
  max_bin: 60, min_child_samples: 2, num_leaves: 4, reg_alpha: 0.0003498691734994462, reg_lambda: 0.0358138181826723,
  subsample: 0.3718047153425052, n_estimators: 22}
cv_cross_entropy: 1.1402240124032734
budget: {evals: 20, folds: 3, seconds: 3, cpu_seconds: 2.6, stopped: 10}
training_hash: cded3244116851b996645389a6aeda6e27943c8c8737be3afa7ca9c928677f38
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 0
on_bounds: []
widened: []
