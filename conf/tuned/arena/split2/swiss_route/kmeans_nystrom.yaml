format: 1
dataset: swiss_route
model: kmeans_nystrom
values: {gamma: 0.015370148360945855, l2: 6.08281120675962e-06}
cv_cross_entropy: 0.48419979661316476
budget: {evals: 20, folds: 3, seconds: 5, cpu_seconds: 5.2, stopped: 11}
training_hash: f835be6e8029a110c385d09adadbfbd9014da5e7b817a3c06f42ab259936828a
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 2
on_bounds: []
widened: []
