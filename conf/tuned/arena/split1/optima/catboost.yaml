format: 1
dataset: optima
model: catboost
values: {border_count: 106, contrasts: true, depth: 7, l2_leaf_reg: 0.9203644844197557, learning_rate: 0.02108639580723546,
  random_strength: 15.605583213039974, rsm: 0.6005460042382537, n_estimators: 696}
cv_cross_entropy: 0.45775230593247523
budget: {evals: 20, folds: 3, seconds: 92, cpu_seconds: 82.7, stopped: 14}
training_hash: dae02786b935ac56d22f9b414efed03fdc5a7586cba20261672d9d040c0dacc8
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 1
on_bounds: []
widened: [learning_rate]
