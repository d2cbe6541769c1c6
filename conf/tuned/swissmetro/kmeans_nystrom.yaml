format: 1
dataset: swissmetro
model: kmeans_nystrom
values:
  gamma: 0.00409106342844928
  l2: 2.2489723474631634e-05
cv_cross_entropy: 0.7086043567830472
budget:
  evals: 40
  folds: 5
  seconds: 92
training_hash: 3c191043e4606bb73cf90b4dcbff0201b0b624d703527e240d2eefae3f33a963
