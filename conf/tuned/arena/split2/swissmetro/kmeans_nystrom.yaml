format: 1
dataset: swissmetro
model: kmeans_nystrom
values: {gamma: 0.004777118595652684, l2: 1.9790340937729995e-05}
cv_cross_entropy: 0.6735146186057767
budget: {evals: 20, folds: 3, seconds: 15, cpu_seconds: 15.1, stopped: 12}
training_hash: 868c5bb639263539906af75eb5f6dcbc359d438fea78251802a677c111a0a908
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 2
on_bounds: []
widened: []
