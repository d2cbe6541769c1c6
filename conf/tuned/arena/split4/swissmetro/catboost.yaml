format: 1
dataset: swissmetro
model: catboost
values: {border_count: 35, contrasts: true, depth: 5, l2_leaf_reg: 5.870010576909263, learning_rate: 0.03609922291437462,
  random_strength: 12.497614590218177, rsm: 0.8913146866713759, n_estimators: 521}
cv_cross_entropy: 0.6447845190604744
budget: {evals: 20, folds: 3, seconds: 55, cpu_seconds: 32.1, stopped: 15}
training_hash: f1930010ce42e9a7abf2d82d5197dc446338b2e80c0e706ae18421d9071762f8
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 4
on_bounds: []
widened: []
