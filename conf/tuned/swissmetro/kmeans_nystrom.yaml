format: 1
dataset: swissmetro
model: kmeans_nystrom
values:
  gamma: 0.00409106342844928
  l2: 2.2489723474631634e-05
cv_cross_entropy: 0.6651506985674305
budget:
  evals: 40
  folds: 5
  seconds: 51
training_hash: 5e36923110c06635dc15032afdc3e26d9e637ca487d60f9af148b7818c8765f2
held:
  standardise: true
  by_alternative: false
  kernel: rbf
  fix_last: false
  tol: null
  max_iter: 1000
  n_landmarks: 500
  landmarks: kmeans
  optimiser:
    name: auto
