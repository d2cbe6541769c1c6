format: 1
dataset: swissmetro
model: kmeans_nystrom
values: {gamma: 0.0043045730507897065, l2: 2.775300627702686e-05}
cv_cross_entropy: 0.681756573960851
budget: {evals: 20, folds: 3, seconds: 11, cpu_seconds: 11.1, stopped: 14}
training_hash: 6a9b5790fb8010643c3b303f08e9b4fde29366a7ab43d839a19637d59d7ca27a
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 1
on_bounds: []
widened: []
