format: 1
dataset: dutch_rail
model: kmeans_nystrom
values: {gamma: 0.02101094683647937, l2: 1.6737372328375226e-05}
cv_cross_entropy: 0.5757285431804836
budget: {evals: 20, folds: 3, seconds: 7, cpu_seconds: 6.6, stopped: 12}
training_hash: 9974a879ec37a63c17977708de45112aeed38c263a172d2fc9893a93bc6e9c84
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 0
on_bounds: []
widened: []
