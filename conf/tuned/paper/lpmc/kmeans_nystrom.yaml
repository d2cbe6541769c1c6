format: 1
dataset: lpmc
model: kmeans_nystrom
values: {gamma: 0.0048863697283308095}
cv_cross_entropy: 0.6569221430770711
budget: {evals: 1000, folds: 5, seconds: 2099, cpu_seconds: 2194.1, stopped: 0}
training_hash: d2eeec67f1b91f34e89ce5700ffa30e78d962fcd21f8ef9a034da30a0b5ad3e1
held: {standardise: true, by_alternative: false, kernel: rbf, l2: 1.0e-06, fix_last: false,
  tol: null, max_iter: 1000, n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}}
seed: 0
on_bounds: []
