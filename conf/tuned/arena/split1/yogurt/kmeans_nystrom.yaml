format: 1
dataset: yogurt
model: kmeans_nystrom
values: {gamma: 0.09172596288016405, l2: 0.0010543440204377843}
cv_cross_entropy: 1.0707349330484623
budget: {evals: 20, folds: 3, seconds: 2, cpu_seconds: 1.9, stopped: 14}
training_hash: ae8c4094101fdb6cdb8ef727e1648cc432c83d40e93cad64da6e619a5de50c1a
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 1
on_bounds: []
widened: []
