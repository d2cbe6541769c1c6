format: 1
dataset: nts
model: kmeans_nystrom
values: {gamma: 0.0012912577368053683, l2: 1.2200018538782771e-08}
cv_cross_entropy: 0.7863571765245277
budget: {evals: 20, folds: 3, seconds: 74, cpu_seconds: 73.4, stopped: 10}
training_hash: 012ed8ae0385f3e8910262275b2c13dc5a2dd70740e3c13c48b56b5449accb75
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 1000, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 0
on_bounds: []
widened: [l2]
