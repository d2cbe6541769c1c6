format: 1
dataset: dutch_rail
model: kmeans_nystrom
values: {gamma: 0.11154569101943881, l2: 0.0005821419144365427}
cv_cross_entropy: 0.5904540084381477
budget: {evals: 20, folds: 3, seconds: 6, cpu_seconds: 6.1, stopped: 14}
training_hash: 4f42185b440871e9a7891b607dab77f5fb6dbbc7050203f7c4b9e0849c968eb5
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 500, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 2
on_bounds: []
widened: []
