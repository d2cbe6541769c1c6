format: 1
dataset: dutch_rail
model: kmeans_nystrom
values: {gamma: 0.0013431476238392665, l2: 6.508581261586232e-07}
cv_cross_entropy: 0.5712655928680626
budget: {evals: 20, folds: 3, seconds: 6, cpu_seconds: 5.7, stopped: 13}
training_hash: 373153566428cfbe73ede0f5e5d67dd4038724c348542e6a45ad77a1759172bb
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 4
on_bounds: []
widened: []
