format: 1
dataset: dutch_rail
model: kmeans_nystrom
values: {gamma: 0.0017467585505518582, l2: 1.564690418935676e-06}
cv_cross_entropy: 0.5759391478848185
budget: {evals: 20, folds: 3, seconds: 6, cpu_seconds: 5.7, stopped: 13}
training_hash: 8a431b2c92136a7cdcf31e0b8cf56b3d1c6319fb357613bf7628e15f7144687d
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 3
on_bounds: []
widened: []
