format: 1
dataset: cars_us
model: kmeans_nystrom
values: {gamma: 0.0031376352310873924, l2: 0.000142674259617203}
cv_cross_entropy: 0.9044927340840565
budget: {evals: 20, folds: 3, seconds: 10, cpu_seconds: 9.5, stopped: 11}
training_hash: 41528ff5e9ce4e70f07a02a8184e9a6417b64f48af53e4c024b1ff9b7ce5f36a
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 0
on_bounds: []
widened: []
