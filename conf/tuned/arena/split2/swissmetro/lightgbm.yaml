format: 1
dataset: swissmetro
model: lightgbm
values: {colsample_bytree: 0.2906095538770714, contrasts: true, extra_trees: true, learning_rate: 0.06758842728368736,
  max_bin: 39, min_child_samples: 112, num_leaves: 7, reg_alpha: 4.295344400800319, reg_lambda: 5.754458120178831,
  subsample: 0.7371313033740101, n_estimators: 285}
cv_cross_entropy: 0.645530802220106
budget: {evals: 20, folds: 3, seconds: 32, cpu_seconds: 31.3, stopped: 12}
training_hash: 868c5bb639263539906af75eb5f6dcbc359d438fea78251802a677c111a0a908
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 2
on_bounds: []
widened: []
