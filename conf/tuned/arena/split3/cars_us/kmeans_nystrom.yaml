format: 1
dataset: cars_us
model: kmeans_nystrom
values: {gamma: 0.01779169113035252, l2: 0.00046110971359631444}
cv_cross_entropy: 0.9363704342337037
budget: {evals: 20, folds: 3, seconds: 8, cpu_seconds: 5.0, stopped: 12}
training_hash: 4f4cc19a4a6768dc207f1a12c14c0607725becc00eeb3bbfa8fd4b2693a1041c
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 3
on_bounds: []
widened: []
