format: 1
dataset: chicago
model: kmeans_nystrom
values: {gamma: 0.02101094683647937, l2: 1.6737372328375226e-05}
cv_cross_entropy: 0.6335454360703197
budget: {evals: 20, folds: 3, seconds: 28, cpu_seconds: 14.5, stopped: 13}
training_hash: 7a10a0385e57a5433fad08c9642ee9e98854c608281a80c8a1d7a3988ae47d62
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 0
on_bounds: []
widened: []
