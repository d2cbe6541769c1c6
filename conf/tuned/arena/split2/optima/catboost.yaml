format: 1
dataset: optima
model: catboost
values: {contrasts: true, learning_rate: 0.06, depth: 6, border_count: 254, l2_leaf_reg: 3.0,
  random_strength: 1.0, rsm: 1.0, n_estimators: 281}
cv_cross_entropy: 0.4570818528887049
budget: {evals: 20, folds: 3, seconds: 22, cpu_seconds: 21.8, stopped: 17}
training_hash: 20d8ee9d26ce7ddfb9ee073e28b0e4eb0b7e4de0d2b8287199164f6d16adfae0
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 2
on_bounds: []
widened: [border_count]
