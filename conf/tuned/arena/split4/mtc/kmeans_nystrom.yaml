format: 1
dataset: mtc
model: kmeans_nystrom
values: {gamma: 0.0017628388445949928, l2: 1.704518841304229e-05}
cv_cross_entropy: 0.6726966127323809
budget: {evals: 20, folds: 3, seconds: 86, cpu_seconds: 29.3, stopped: 11}
training_hash: ad6348ee0110c03ea866bb94e1d4bddaa37ca55ef762d37943e649cc228fdd81
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 4
on_bounds: []
widened: []
