format: 1
dataset: swissmetro
model: signed_boosting
values: {colsample_bytree: 0.4507316710832283, extra_trees: false, learning_rate: 0.012130717570117543,
  max_bin: 139, min_child_samples: 142, num_leaves: 116, reg_alpha: 0.0021163083551949536, reg_lambda: 0.011322961289927946,
  subsample: 0.34021692334961456, n_estimators: 1616}
cv_cross_entropy: 0.665600894526501
budget: {evals: 20, folds: 3, seconds: 247, cpu_seconds: 214.9, stopped: 16}
training_hash: 5e36923110c06635dc15032afdc3e26d9e637ca487d60f9af148b7818c8765f2
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: [num_leaves]
