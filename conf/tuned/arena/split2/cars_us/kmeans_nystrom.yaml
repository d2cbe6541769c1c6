format: 1
dataset: cars_us
model: kmeans_nystrom
values: {gamma: 0.0020707208713543514, l2: 9.132881004856702e-05}
cv_cross_entropy: 0.8523045003476826
budget: {evals: 20, folds: 3, seconds: 9, cpu_seconds: 4.8, stopped: 13}
training_hash: 682138f8a143120dd4ab5091ac8bc2b2b38283d8bcbe04164745e9243a6493d3
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 2
on_bounds: []
widened: []
