format: 1
dataset: mtc
model: kmeans_nystrom
values: {gamma: 0.0037179852354557326, l2: 8.07820448020843e-05}
cv_cross_entropy: 0.6722877208209289
budget: {evals: 20, folds: 3, seconds: 129, cpu_seconds: 66.5, stopped: 12}
training_hash: 7ee6db3e22a00aad0eace57c98962e0d4704de9868b5efa2f5bdf1cc8b0808c9
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 0
on_bounds: []
widened: []
