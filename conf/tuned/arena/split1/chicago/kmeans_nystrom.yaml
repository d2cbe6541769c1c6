format: 1
dataset: chicago
model: kmeans_nystrom
values: {gamma: 0.01619203827367569, l2: 1.192795053324103e-05}
cv_cross_entropy: 0.633898353775498
budget: {evals: 20, folds: 3, seconds: 28, cpu_seconds: 13.8, stopped: 16}
training_hash: 6a92cf62abc5dab2f73be128d86ac846549e449c626eb7cade656ae30c6db22a
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 1
on_bounds: []
widened: []
