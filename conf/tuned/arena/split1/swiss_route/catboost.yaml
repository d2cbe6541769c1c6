format: 1
dataset: swiss_route
model: catboost
values: {contrasts: true, learning_rate: 0.06, depth: 6, border_count: 254, l2_leaf_reg: 3.0,
  random_strength: 1.0, rsm: 1.0, n_estimators: 170}
cv_cross_entropy: 0.4592944229516141
budget: {evals: 20, folds: 3, seconds: 13, cpu_seconds: 12.0, stopped: 15}
training_hash: 4225dc02b7654a117244ca568d41e7df10350b9aaaef5d25cbedab7c315b972c
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 1
on_bounds: []
widened: [border_count]
