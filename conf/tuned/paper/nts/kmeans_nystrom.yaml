format: 1
dataset: nts
model: kmeans_nystrom
values: {gamma: 0.010870894743828631}
cv_cross_entropy: 0.7843781307624155
budget: {evals: 1000, folds: 5, seconds: 6834, cpu_seconds: 6088.2, stopped: 0}
training_hash: 012ed8ae0385f3e8910262275b2c13dc5a2dd70740e3c13c48b56b5449accb75
held: {standardise: true, by_alternative: false, kernel: rbf, l2: 1.0e-06, fix_last: false,
  tol: null, max_iter: 1000, n_landmarks: 1000, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}}
seed: 0
on_bounds: []
