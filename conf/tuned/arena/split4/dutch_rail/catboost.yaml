format: 1
dataset: dutch_rail
model: catboost
values: {border_count: 59, contrasts: true, depth: 5, l2_leaf_reg: 196.1022248527082, learning_rate: 0.026004424671251004,
  random_strength: 2.9780741693037873, rsm: 0.11159964104522738, n_estimators: 908}
cv_cross_entropy: 0.5632970092540966
budget: {evals: 20, folds: 3, seconds: 18, cpu_seconds: 17.0, stopped: 13}
training_hash: 373153566428cfbe73ede0f5e5d67dd4038724c348542e6a45ad77a1759172bb
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 4
on_bounds: []
widened: [l2_leaf_reg]
