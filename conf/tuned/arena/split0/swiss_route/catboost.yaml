format: 1
dataset: swiss_route
model: catboost
values: {border_count: 24, contrasts: true, depth: 8, l2_leaf_reg: 27.891197956839154, learning_rate: 0.06366814782635195,
  random_strength: 29.76600214227386, rsm: 0.21852672000637835, n_estimators: 228}
cv_cross_entropy: 0.460900325609418
budget: {evals: 20, folds: 3, seconds: 18, cpu_seconds: 17.3, stopped: 11}
training_hash: bdfb3ce7d668f1ab8e4a579fa2eaa91ac5a13a699157ae25519e7fd3bcdebf5b
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 0
on_bounds: []
widened: [depth]
