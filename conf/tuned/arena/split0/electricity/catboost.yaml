format: 1
dataset: electricity
model: catboost
values: {border_count: 88, contrasts: false, depth: 1, l2_leaf_reg: 0.7273883062364477, learning_rate: 0.02106443248462744,
  random_strength: 0.0617933499010709, rsm: 0.06884363794290449, n_estimators: 10561}
cv_cross_entropy: 1.1583188632390256
budget: {evals: 20, folds: 3, seconds: 1234, cpu_seconds: 311.9, stopped: 9}
training_hash: d1480c5b0838191c2d7a78c665ef01e024564c6ec59865770bf4928d95a3ad89
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 0
on_bounds: []
widened: [learning_rate, rsm]
