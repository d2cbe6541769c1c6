format: 1
dataset: nts_sample
model: kmeans_nystrom
values:
  gamma: 0.004715436559667592
  l2: 6.151715352259168e-07
cv_cross_entropy: 0.7957953813095856
budget:
  evals: 40
  folds: 5
  seconds: 793
training_hash: 5d794fbe309d57cfaa1d0c6a0adfcc28ac86888f14c011d1d0d82ffd96f10097
