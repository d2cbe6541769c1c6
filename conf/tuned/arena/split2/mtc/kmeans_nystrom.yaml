format: 1
dataset: mtc
model: kmeans_nystrom
values: {gamma: 0.0014988978647586706, l2: 6.97106663217932e-05}
cv_cross_entropy: 0.6645386891212
budget: {evals: 20, folds: 3, seconds: 93, cpu_seconds: 32.6, stopped: 11}
training_hash: 751e70b731c3f08e5474e69098f42286b73d8774d92fff24bf7139d5c3ad9fd1
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 2
on_bounds: []
widened: []
