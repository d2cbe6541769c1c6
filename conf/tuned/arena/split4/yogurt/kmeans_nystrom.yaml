format: 1
dataset: yogurt
model: kmeans_nystrom
values: {gamma: 0.03194876491539519, l2: 4.776294718170121e-05}
cv_cross_entropy: 1.13663388462772
budget: {evals: 20, folds: 3, seconds: 2, cpu_seconds: 1.9, stopped: 13}
training_hash: c33be25298c0972e2b6d3816014211eb107ce97e2aea0c1c27f9cf4924dc41e7
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 4
on_bounds: []
widened: []
