format: 1
dataset: yogurt
model: catboost
values: {border_count: 41, contrasts: true, depth: 2, l2_leaf_reg: 93.04249697018204, learning_rate: 0.47958265625748964,
  random_strength: 0.22519197475338745, rsm: 0.641571723189397, n_estimators: 11}
cv_cross_entropy: 1.1613415259338102
budget: {evals: 20, folds: 3, seconds: 3, cpu_seconds: 2.8, stopped: 13}
training_hash: cded3244116851b996645389a6aeda6e27943c8c8737be3afa7ca9c928677f38
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 0
on_bounds: []
widened: [learning_rate]
