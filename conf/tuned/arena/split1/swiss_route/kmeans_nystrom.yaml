format: 1
dataset: swiss_route
model: kmeans_nystrom
values: {gamma: 0.010936575929369932, l2: 1.1503202219561744e-05}
cv_cross_entropy: 0.4822161960279478
budget: {evals: 20, folds: 3, seconds: 6, cpu_seconds: 5.7, stopped: 17}
training_hash: 4225dc02b7654a117244ca568d41e7df10350b9aaaef5d25cbedab7c315b972c
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 1
on_bounds: []
widened: []
