format: 1
dataset: nts_sample
model: kmeans_nystrom
values: {gamma: 0.0010434834597859866, l2: 2.5958865977345735e-07}
cv_cross_entropy: 0.8049763032097594
budget: {evals: 20, folds: 3, seconds: 168, cpu_seconds: 79.3, stopped: 14}
training_hash: 1c49861bd76299d30c96923b645ad3d0511129b495116760cd0ef83bc75cb4c3
held: {standardise: true, by_alternative: false, kernel: rbf, fix_last: false, tol: null, max_iter: 1000,
  n_landmarks: 1000, landmarks: kmeans, optimiser: {name: auto}}
space: {gamma: {loguniform: [0.001, 1]}, l2: {loguniform: [1.0e-08, 0.01]}}
seed: 1
on_bounds: []
widened: [gamma]
