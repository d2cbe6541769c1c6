format: 1
dataset: nts_sample
model: kmeans_nystrom
values: {gamma: 0.010443625263384156, l2: 5.187442448700275e-06}
cv_cross_entropy: 0.7976221630478116
budget: {evals: 20, folds: 3, seconds: 264, cpu_seconds: 83.4, stopped: 13}
training_hash: 843704172af1eba70634e03128b600d0372ee0a44d966045767829b459ee26df
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 1000, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 2
on_bounds: []
widened: []
