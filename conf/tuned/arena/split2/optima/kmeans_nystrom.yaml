format: 1
dataset: optima
model: kmeans_nystrom
values: {gamma: 0.005303064403818493, l2: 7.385224613107514e-05}
cv_cross_entropy: 0.5278767086315282
budget: {evals: 20, folds: 3, seconds: 9, cpu_seconds: 6.6, stopped: 10}
training_hash: 20d8ee9d26ce7ddfb9ee073e28b0e4eb0b7e4de0d2b8287199164f6d16adfae0
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 2
on_bounds: []
widened: []
