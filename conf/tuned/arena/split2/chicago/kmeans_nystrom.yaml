format: 1
dataset: chicago
model: kmeans_nystrom
values: {gamma: 0.010443625263384156, l2: 5.187442448700275e-06}
cv_cross_entropy: 0.6349382484182936
budget: {evals: 20, folds: 3, seconds: 30, cpu_seconds: 15.1, stopped: 10}
training_hash: e96084d1204c60f7b88260a1cfd81c7a35524bf56080603f7d9e9f56a8844054
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 2
on_bounds: []
widened: []
