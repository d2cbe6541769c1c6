format: 1
dataset: swissmetro
model: kmeans_nystrom
values: {gamma: 0.00244852215324017, l2: 1.0799187231697956e-05}
cv_cross_entropy: 0.6670565192064658
budget: {evals: 20, folds: 3, seconds: 12, cpu_seconds: 11.7, stopped: 13}
training_hash: 5e36923110c06635dc15032afdc3e26d9e637ca487d60f9af148b7818c8765f2
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 0
on_bounds: []
widened: []
