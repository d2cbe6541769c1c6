format: 1
dataset: swiss_route
model: kmeans_nystrom
values: {gamma: 0.0016255365608122878, l2: 4.3597077007983084e-07}
cv_cross_entropy: 0.46568715718603687
budget: {evals: 20, folds: 3, seconds: 7, cpu_seconds: 6.3, stopped: 11}
training_hash: f8986ae193d94e17f17edafa8e568bcaf117b4211a792f178efb304c65074980
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 3
on_bounds: []
widened: []
