format: 1
dataset: nts_sample
model: kmeans_nystrom
values: {gamma: 0.001521050551811043, l2: 7.995380407705596e-08}
cv_cross_entropy: 0.8010893573339554
budget: {evals: 20, folds: 3, seconds: 143, cpu_seconds: 106.4, stopped: 10}
training_hash: 5d794fbe309d57cfaa1d0c6a0adfcc28ac86888f14c011d1d0d82ffd96f10097
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 1000, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 0
on_bounds: []
widened: []
