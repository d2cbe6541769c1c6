format: 1
dataset: lpmc
model: tuned_xgboost
values:
  colsample_bylevel: 0.5711010500195075
  colsample_bytree: 0.8289971715270466
  gamma: 0.010137323784205909
  learning_rate: 0.02118096651497796
  max_delta_step: 5
  max_depth: 4
  min_child_weight: 49
  reg_alpha: 0.8399398357009281
  reg_lambda: 0.05535286287451821
  subsample: 0.8781777691971133
  n_estimators: 1303
cv_cross_entropy: 0.6418543813716653
budget:
  evals: 40
  folds: 5
  seconds: 3447
training_hash: d2eeec67f1b91f34e89ce5700ffa30e78d962fcd21f8ef9a034da30a0b5ad3e1
