format: 1
dataset: synthetic
model: kmeans_nystrom
values:
  gamma: 0.0019786602683090496
  l2: 4.7644710475406604e-07
cv_cross_entropy: 1.076432863850794
budget:
  evals: 40
  folds: 5
  seconds: 127
training_hash: e5466532a848930068c8ff38d0c541a07dbf1ebb86704bd56926d557f45e45d1
