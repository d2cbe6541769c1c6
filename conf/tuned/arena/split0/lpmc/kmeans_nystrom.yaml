format: 1
dataset: lpmc
model: kmeans_nystrom
values: {gamma: 0.001521050551811043, l2: 7.995380407705596e-08}
cv_cross_entropy: 0.6574214882731689
budget: {evals: 20, folds: 3, seconds: 51, cpu_seconds: 47.8, stopped: 9}
training_hash: d2eeec67f1b91f34e89ce5700ffa30e78d962fcd21f8ef9a034da30a0b5ad3e1
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 0
on_bounds: []
widened: []
