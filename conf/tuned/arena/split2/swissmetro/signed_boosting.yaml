format: 1
dataset: swissmetro
model: signed_boosting
values: {colsample_bytree: 0.6833168591407147, extra_trees: false, learning_rate: 0.03397850237709153,
  max_bin: 94, min_child_samples: 46, num_leaves: 9, reg_alpha: 0.000702619066579402, reg_lambda: 3.957053334965084,
  subsample: 0.749871294746517, n_estimators: 778}
cv_cross_entropy: 0.6692378228509481
budget: {evals: 20, folds: 3, seconds: 144, cpu_seconds: 128.3, stopped: 12}
training_hash: 868c5bb639263539906af75eb5f6dcbc359d438fea78251802a677c111a0a908
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: []
