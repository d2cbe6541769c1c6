format: 1
dataset: swissmetro
model: tuned_xgboost
values:
  colsample_bylevel: 0.6647930593018934
  colsample_bytree: 0.90904396696565
  gamma: 0.0006577209508191681
  learning_rate: 0.06023669169839447
  max_delta_step: 7
  max_depth: 9
  min_child_weight: 41
  reg_alpha: 4.679458142819153
  reg_lambda: 0.003232376727075439
  subsample: 0.7959963740536752
  n_estimators: 173
cv_cross_entropy: 0.6459024507711435
budget:
  evals: 40
  folds: 5
  seconds: 106
training_hash: 5e36923110c06635dc15032afdc3e26d9e637ca487d60f9af148b7818c8765f2
held:
  standardise: true
  tree_method: hist
