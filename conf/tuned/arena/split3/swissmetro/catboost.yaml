format: 1
dataset: swissmetro
model: catboost
values: {border_count: 15, contrasts: true, depth: 3, l2_leaf_reg: 24.432349753497935, learning_rate: 0.023852441004751906,
  random_strength: 0.18282897021816882, rsm: 0.565905930682051, n_estimators: 1341}
cv_cross_entropy: 0.6417317443888516
budget: {evals: 20, folds: 3, seconds: 85, cpu_seconds: 55.8, stopped: 14}
training_hash: d7ccf27460a87f2b1fb3a27b94632d30c33c85f537a4318d32aba891969c8f94
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 3
on_bounds: []
widened: []
