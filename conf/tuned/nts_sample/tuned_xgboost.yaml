format: 1
dataset: nts_sample
model: tuned_xgboost
values:
  colsample_bylevel: 0.5081722608078152
  colsample_bytree: 0.9354741966502723
  gamma: 1.0586617445022044
  learning_rate: 0.020091355049373066
  max_delta_step: 3
  max_depth: 6
  min_child_weight: 25
  reg_alpha: 0.3426214417860457
  reg_lambda: 0.3644249520312046
  subsample: 0.7904227972225559
  n_estimators: 514
cv_cross_entropy: 0.7369404662214432
budget:
  evals: 40
  folds: 5
  seconds: 896
training_hash: 5d794fbe309d57cfaa1d0c6a0adfcc28ac86888f14c011d1d0d82ffd96f10097
