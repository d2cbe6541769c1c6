format: 1
dataset: optima
model: kmeans_nystrom
values: {gamma: 0.002263699201574099, l2: 8.220290545776021e-06}
cv_cross_entropy: 0.5102193570303747
budget: {evals: 20, folds: 3, seconds: 7, cpu_seconds: 6.6, stopped: 14}
training_hash: ec913884aa85157e5436a6620bb0803b2beb027c0c60a0f5d90c18088f3d990e
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 4
on_bounds: []
widened: []
