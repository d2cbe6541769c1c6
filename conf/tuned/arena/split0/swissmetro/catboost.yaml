format: 1
dataset: swissmetro
model: catboost
values: {border_count: 69, contrasts: true, depth: 7, l2_leaf_reg: 10.653775041187094, learning_rate: 0.11970170778417605,
  random_strength: 3.086471277056057, rsm: 0.8365857427078864, n_estimators: 135}
cv_cross_entropy: 0.6371062937792827
budget: {evals: 20, folds: 3, seconds: 157, cpu_seconds: 91.6, stopped: 11}
training_hash: 5e36923110c06635dc15032afdc3e26d9e637ca487d60f9af148b7818c8765f2
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 0
on_bounds: []
widened: []
