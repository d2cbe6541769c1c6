format: 1
dataset: mtc
model: kmeans_nystrom
values: {gamma: 0.008297964503277288, l2: 0.00023202939946455505}
cv_cross_entropy: 0.6690157711540464
budget: {evals: 20, folds: 3, seconds: 104, cpu_seconds: 68.4, stopped: 10}
training_hash: 59fdefb6c82c728db3fda356a6a0876264590270d91fde5839a21ea0d87f71a9
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 3
on_bounds: []
widened: []
