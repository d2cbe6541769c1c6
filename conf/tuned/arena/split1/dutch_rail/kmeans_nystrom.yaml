format: 1
dataset: dutch_rail
model: kmeans_nystrom
values: {gamma: 0.0042288073166168606, l2: 7.912425729043722e-06}
cv_cross_entropy: 0.5642873669916653
budget: {evals: 20, folds: 3, seconds: 4, cpu_seconds: 3.9, stopped: 14}
training_hash: 30a8e571e63711b8e77bd2a26c592195c4ee979ea7ea922ec83d93cb90fe5330
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 1
on_bounds: []
widened: []
