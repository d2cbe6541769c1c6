format: 1
dataset: electricity
model: kmeans_nystrom
values: {gamma: 0.001851700937989685, l2: 2.792696326373954e-06}
cv_cross_entropy: 1.1727391953909474
budget: {evals: 20, folds: 3, seconds: 20, cpu_seconds: 9.9, stopped: 12}
training_hash: c3ad5a4bc181c3bd27aabaafa00da6e47d707c41ebf79309fccbe8985090bebd
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 3
on_bounds: []
widened: []
