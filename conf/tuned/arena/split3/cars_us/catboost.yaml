format: 1
dataset: cars_us
model: catboost
values: {border_count: 12, contrasts: true, depth: 4, l2_leaf_reg: 4.581641294080191, learning_rate: 0.0364018372653576,
  random_strength: 26.27604007050414, rsm: 0.056995876718652805, n_estimators: 470}
cv_cross_entropy: 0.9371229751925313
budget: {evals: 20, folds: 3, seconds: 279, cpu_seconds: 149.0, stopped: 11}
training_hash: 4f4cc19a4a6768dc207f1a12c14c0607725becc00eeb3bbfa8fd4b2693a1041c
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 3
on_bounds: []
widened: [border_count, rsm]
