format: 1
dataset: yogurt
model: catboost
values: {border_count: 35, contrasts: false, depth: 5, l2_leaf_reg: 2.099109031153447, learning_rate: 0.04059426426481136,
  random_strength: 4.24718968557079, rsm: 0.4395928227148688, n_estimators: 305}
cv_cross_entropy: 1.0717055787456509
budget: {evals: 20, folds: 3, seconds: 7, cpu_seconds: 6.7, stopped: 8}
training_hash: c33be25298c0972e2b6d3816014211eb107ce97e2aea0c1c27f9cf4924dc41e7
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 4
on_bounds: []
widened: []
