format: 1
dataset: yogurt
model: kmeans_nystrom
values: {gamma: 0.03875428565925823, l2: 0.001675688254184297}
cv_cross_entropy: 1.1807418500266553
budget: {evals: 20, folds: 3, seconds: 3, cpu_seconds: 2.2, stopped: 15}
training_hash: cded3244116851b996645389a6aeda6e27943c8c8737be3afa7ca9c928677f38
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 0
on_bounds: []
widened: []
