format: 1
dataset: chicago
model: catboost
values: {border_count: 250, contrasts: true, depth: 8, l2_leaf_reg: 1.735961125531436, learning_rate: 0.021946204253001873,
  random_strength: 0.08071240545698526, rsm: 0.12162863337261265, n_estimators: 969}
cv_cross_entropy: 0.6169639267465418
budget: {evals: 20, folds: 3, seconds: 227, cpu_seconds: 179.2, stopped: 13}
training_hash: 6a92cf62abc5dab2f73be128d86ac846549e449c626eb7cade656ae30c6db22a
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 1
on_bounds: []
widened: [depth, border_count]
