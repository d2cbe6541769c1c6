format: 1
dataset: electricity
model: kmeans_nystrom
values: {gamma: 0.0019386725918627693, l2: 4.142982816279884e-07}
cv_cross_entropy: 1.1765498789532782
budget: {evals: 20, folds: 3, seconds: 17, cpu_seconds: 8.5, stopped: 10}
training_hash: d1480c5b0838191c2d7a78c665ef01e024564c6ec59865770bf4928d95a3ad89
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 0
on_bounds: []
widened: []
