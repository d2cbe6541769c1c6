format: 1
dataset: swiss_route
model: kmeans_nystrom
values: {gamma: 0.02101094683647937, l2: 1.6737372328375226e-05}
cv_cross_entropy: 0.4854241581367324
budget: {evals: 20, folds: 3, seconds: 6, cpu_seconds: 6.0, stopped: 12}
training_hash: bdfb3ce7d668f1ab8e4a579fa2eaa91ac5a13a699157ae25519e7fd3bcdebf5b
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 0
on_bounds: []
widened: []
