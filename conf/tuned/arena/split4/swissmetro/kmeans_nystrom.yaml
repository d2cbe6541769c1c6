format: 1
dataset: swissmetro
model: kmeans_nystrom
values: {gamma: 0.0028431106155456624, l2: 6.820999120342385e-06}
cv_cross_entropy: 0.6768619277590927
budget: {evals: 20, folds: 3, seconds: 21, cpu_seconds: 11.5, stopped: 14}
training_hash: f1930010ce42e9a7abf2d82d5197dc446338b2e80c0e706ae18421d9071762f8
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 4
on_bounds: []
widened: []
