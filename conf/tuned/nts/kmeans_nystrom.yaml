format: 1
dataset: nts
model: kmeans_nystrom
values: {gamma: 0.0031802801434859147, l2: 3.004294544501657e-08}
cv_cross_entropy: 0.7833603454409555
budget: {evals: 40, folds: 5, seconds: 359, cpu_seconds: 353.8, stopped: 0}
training_hash: 012ed8ae0385f3e8910262275b2c13dc5a2dd70740e3c13c48b56b5449accb75
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 1000, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 0
on_bounds: []
