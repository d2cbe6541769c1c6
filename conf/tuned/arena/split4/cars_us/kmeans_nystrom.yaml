format: 1
dataset: cars_us
model: kmeans_nystrom
values: {gamma: 0.002888512307040132, l2: 0.0001743426685189895}
cv_cross_entropy: 0.9177925793675735
budget: {evals: 20, folds: 3, seconds: 9, cpu_seconds: 4.7, stopped: 13}
training_hash: 3568455c4f462fc507e93dc30da05f1d8f776335ea6c18145387c968cf663dd2
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 4
on_bounds: []
widened: []
