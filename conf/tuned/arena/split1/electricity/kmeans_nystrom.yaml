format: 1
dataset: electricity
model: kmeans_nystrom
values: {gamma: 0.0042288073166168606, l2: 7.912425729043722e-06}
cv_cross_entropy: 1.1718300721925476
budget: {evals: 20, folds: 3, seconds: 14, cpu_seconds: 7.0, stopped: 14}
training_hash: bf28e2bbec6be57e0cdac59bedb17b8e908e2a41bd073e22c168ea516214befa
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 1
on_bounds: []
widened: []
