format: 1
dataset: lpmc
model: catboost
values: {border_count: 112, contrasts: true, depth: 7, l2_leaf_reg: 22.325724593577487, learning_rate: 0.037760640020888823,
  random_strength: 0.21383258527416413, rsm: 0.7924253845231994, n_estimators: 971}
cv_cross_entropy: 0.6400436862657704
budget: {evals: 20, folds: 3, seconds: 1180, cpu_seconds: 1167.1, stopped: 13}
training_hash: d2eeec67f1b91f34e89ce5700ffa30e78d962fcd21f8ef9a034da30a0b5ad3e1
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 0
on_bounds: []
widened: []
