format: 1
dataset: swissmetro
model: tuned_xgboost
values:
  colsample_bylevel: 0.7895460993987297
  colsample_bytree: 0.7880803721986946
  gamma: 0.04581420866311343
  learning_rate: 0.05775992018670254
  max_delta_step: 1
  max_depth: 11
  min_child_weight: 43
  reg_alpha: 0.6076022571808402
  reg_lambda: 8.420927147202503
  subsample: 0.6426934359565688
  n_estimators: 152
cv_cross_entropy: 0.6437870755004006
budget:
  evals: 40
  folds: 5
  seconds: 149
training_hash: 3c191043e4606bb73cf90b4dcbff0201b0b624d703527e240d2eefae3f33a963
