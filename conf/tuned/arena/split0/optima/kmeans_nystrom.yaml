format: 1
dataset: optima
model: kmeans_nystrom
values: {gamma: 0.002134394923934449, l2: 1.066998763982141e-05}
cv_cross_entropy: 0.4941564051317035
budget: {evals: 20, folds: 3, seconds: 14, cpu_seconds: 8.9, stopped: 12}
training_hash: 64001d26d1623de42fca89aaa114b78d412b5a632685a99d14d42cfbd8039005
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 0
on_bounds: []
widened: []
