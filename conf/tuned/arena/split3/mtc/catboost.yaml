format: 1
dataset: mtc
model: catboost
values: {border_count: 48, contrasts: false, depth: 4, l2_leaf_reg: 0.5146626282146004, learning_rate: 0.09064875350239127,
  random_strength: 0.05139002375090905, rsm: 0.44647380110645657, n_estimators: 122}
cv_cross_entropy: 0.6475360411862079
budget: {evals: 20, folds: 3, seconds: 215, cpu_seconds: 80.6, stopped: 12}
training_hash: 59fdefb6c82c728db3fda356a6a0876264590270d91fde5839a21ea0d87f71a9
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 3
on_bounds: []
widened: [random_strength]
