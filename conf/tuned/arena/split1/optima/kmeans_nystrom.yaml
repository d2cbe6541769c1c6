format: 1
dataset: optima
model: kmeans_nystrom
values: {gamma: 0.0043045730507897065, l2: 2.775300627702686e-05}
cv_cross_entropy: 0.524549159362438
budget: {evals: 20, folds: 3, seconds: 10, cpu_seconds: 6.2, stopped: 13}
training_hash: dae02786b935ac56d22f9b414efed03fdc5a7586cba20261672d9d040c0dacc8
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 1
on_bounds: []
widened: []
