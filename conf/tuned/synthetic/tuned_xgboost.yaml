format: 1
dataset: synthetic
model: tuned_xgboost
values:
  colsample_bylevel: 0.9402584671031486
  colsample_bytree: 0.9186148332377566
  gamma: 0.0034125577960818464
  learning_rate: 0.04461733764642431
  max_delta_step: 0
  max_depth: 1
  min_child_weight: 32
  reg_alpha: 0.002694498540300598
  reg_lambda: 0.0003272005679577864
  subsample: 0.8019667262851263
  n_estimators: 1106
cv_cross_entropy: 1.0832287958528566
budget:
  evals: 40
  folds: 5
  seconds: 535
training_hash: e5466532a848930068c8ff38d0c541a07dbf1ebb86704bd56926d557f45e45d1
