format: 1
dataset: electricity
model: kmeans_nystrom
values: {gamma: 0.0010475350801676562, l2: 1.91997766848626e-06}
cv_cross_entropy: 1.1515928966202085
budget: {evals: 20, folds: 3, seconds: 24, cpu_seconds: 7.7, stopped: 15}
training_hash: 020895e1b4d38495af5f6d69d2b3e666117c9ba3f5a7b0943b5058d928f76518
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 4
on_bounds: []
widened: [gamma]
