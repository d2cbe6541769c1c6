format: 1
dataset: yogurt
model: kmeans_nystrom
values: {gamma: 0.005626077239812657, l2: 0.0002919145177535576}
cv_cross_entropy: 1.115029741162167
budget: {evals: 20, folds: 3, seconds: 3, cpu_seconds: 2.3, stopped: 12}
training_hash: 9961847c45715a4a6810ac583598ddaaa5cc109b7089ccc57a0c1b8fe0497592
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 2
on_bounds: []
widened: []
