format: 1
dataset: mtc
model: kmeans_nystrom
values: {gamma: 0.0020827803278137616, l2: 0.00021148423248894437}
cv_cross_entropy: 0.6799000296974406
budget: {evals: 20, folds: 3, seconds: 130, cpu_seconds: 64.9, stopped: 12}
training_hash: 190ca1c4b29a4459054f4748277e2f43074633041cdd30d6c91d0109ead58c45
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 1
on_bounds: []
widened: []
