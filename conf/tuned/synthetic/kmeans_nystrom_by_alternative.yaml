format: 1
dataset: synthetic
model: kmeans_nystrom
values:
  gamma: 0.002806930441469379
  l2: 3.126495532176046e-07
cv_cross_entropy: 1.0736079541392027
budget:
  evals: 40
  folds: 5
  seconds: 261
training_hash: e5466532a848930068c8ff38d0c541a07dbf1ebb86704bd56926d557f45e45d1
held:
  standardise: true
  by_alternative: true
  kernel: rbf
  fix_last: false
  tol: null
  max_iter: 1000
  n_landmarks: 200
  landmarks: kmeans
  optimiser:
    name: auto
