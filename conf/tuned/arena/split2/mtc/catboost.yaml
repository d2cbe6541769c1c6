format: 1
dataset: mtc
model: catboost
values: {border_count: 51, contrasts: true, depth: 4, l2_leaf_reg: 8.071260394626206, learning_rate: 0.024201278230504154,
  random_strength: 2.3844512003982823, rsm: 0.29735142867041114, n_estimators: 769}
cv_cross_entropy: 0.6578502063122489
budget: {evals: 20, folds: 3, seconds: 287, cpu_seconds: 127.5, stopped: 17}
training_hash: 751e70b731c3f08e5474e69098f42286b73d8774d92fff24bf7139d5c3ad9fd1
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 2
on_bounds: []
widened: []
