format: 1
dataset: lpmc
model: kmeans_nystrom
values:
  gamma: 0.0019689565334405764
  l2: 1.0545226799097872e-07
cv_cross_entropy: 0.6569656312076022
budget:
  evals: 40
  folds: 5
  seconds: 272
training_hash: d2eeec67f1b91f34e89ce5700ffa30e78d962fcd21f8ef9a034da30a0b5ad3e1
