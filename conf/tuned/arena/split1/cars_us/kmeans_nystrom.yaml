format: 1
dataset: cars_us
model: kmeans_nystrom
values: {gamma: 0.0020827803278137616, l2: 0.00021148423248894437}
cv_cross_entropy: 0.9079185543278356
budget: {evals: 20, folds: 3, seconds: 7, cpu_seconds: 4.6, stopped: 12}
training_hash: cc11a1ba3e8b136ce31008d39ae81cd3040654db8cf932cb8197a899209fb531
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 1
on_bounds: []
widened: []
