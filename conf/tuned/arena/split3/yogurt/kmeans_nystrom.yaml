format: 1
dataset: yogurt
model: kmeans_nystrom
values: {gamma: 0.04969783796119574, l2: 0.002503068268126875}
cv_cross_entropy: 1.1887105748038456
budget: {evals: 20, folds: 3, seconds: 4, cpu_seconds: 2.2, stopped: 10}
training_hash: 0dd937b9567c21d607c194677e3c01c054578d260e8423a7bd41e40efb22d0cc
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 3
on_bounds: []
widened: []
