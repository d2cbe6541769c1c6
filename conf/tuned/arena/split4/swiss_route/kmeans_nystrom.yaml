format: 1
dataset: swiss_route
model: kmeans_nystrom
values: {gamma: 0.0013431476238392665, l2: 6.508581261586232e-07}
cv_cross_entropy: 0.47290839162991677
budget: {evals: 20, folds: 3, seconds: 7, cpu_seconds: 6.7, stopped: 14}
training_hash: f0236c1ce2ac7c815dfabf5db44e411efad79f759d69b047f25f5ba48e5af0fa
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 4
on_bounds: []
widened: []
