format: 1
dataset: cars_us
model: catboost
values: {border_count: 24, contrasts: true, depth: 8, l2_leaf_reg: 27.891197956839154, learning_rate: 0.06366814782635195,
  random_strength: 29.76600214227386, rsm: 0.21852672000637835, n_estimators: 297}
cv_cross_entropy: 0.9093320402056655
budget: {evals: 20, folds: 3, seconds: 154, cpu_seconds: 88.2, stopped: 16}
training_hash: 41528ff5e9ce4e70f07a02a8184e9a6417b64f48af53e4c024b1ff9b7ce5f36a
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 0
on_bounds: []
widened: [depth]
