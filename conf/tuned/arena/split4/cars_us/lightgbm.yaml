format: 1
dataset: cars_us
model: lightgbm
values: {colsample_bytree: 0.9329499964896021, contrasts: false, extra_trees: false, learning_rate: 0.11151550014780119,
  max_bin: 163, min_child_samples: 61, num_leaves: 4, reg_alpha: 4.686824850514606, reg_lambda: 15.826481952371317,
  subsample: 0.6717911315584018, n_estimators: 94}
cv_cross_entropy: 0.9168250050571478
budget: {evals: 20, folds: 3, seconds: 87, cpu_seconds: 69.7, stopped: 12}
training_hash: 3568455c4f462fc507e93dc30da05f1d8f776335ea6c18145387c968cf663dd2
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 4
on_bounds: []
widened: []
