format: 1
dataset: electricity
model: kmeans_nystrom
values: {gamma: 0.0033347930339728687, l2: 4.868992441108795e-06}
cv_cross_entropy: 1.174498495094109
budget: {evals: 20, folds: 3, seconds: 24, cpu_seconds: 9.1, stopped: 14}
training_hash: 2ca9c3c3208b60b85a2bb51732611532b1459ca29b55ddc00ff5d6eed39cfcde
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 2
on_bounds: []
widened: []
