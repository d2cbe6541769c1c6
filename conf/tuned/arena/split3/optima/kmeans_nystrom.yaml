format: 1
dataset: optima
model: kmeans_nystrom
values: {gamma: 0.012058866350708148, l2: 0.00017620226263655625}
cv_cross_entropy: 0.5384969770470923
budget: {evals: 20, folds: 3, seconds: 8, cpu_seconds: 8.1, stopped: 11}
training_hash: 2174d368ddf1d269584519fa47c2b8921f78d602fdd6bc9d10f8c40c14cce433
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 3
on_bounds: []
widened: []
