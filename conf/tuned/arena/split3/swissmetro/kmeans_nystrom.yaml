format: 1
dataset: swissmetro
model: kmeans_nystrom
values: {gamma: 0.00381831186487002, l2: 1.8128139996295254e-05}
cv_cross_entropy: 0.6737186634845722
budget: {evals: 20, folds: 3, seconds: 15, cpu_seconds: 14.6, stopped: 10}
training_hash: d7ccf27460a87f2b1fb3a27b94632d30c33c85f537a4318d32aba891969c8f94
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 3
on_bounds: []
widened: []
