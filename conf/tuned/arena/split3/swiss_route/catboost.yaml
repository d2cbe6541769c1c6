format: 1
dataset: swiss_route
model: catboost
values: {border_count: 55, contrasts: true, depth: 6, l2_leaf_reg: 26.217845333119556, learning_rate: 0.027396510088133468,
  random_strength: 1.2634394281485848, rsm: 0.865426176082287, n_estimators: 431}
cv_cross_entropy: 0.4498171823924955
budget: {evals: 20, folds: 3, seconds: 17, cpu_seconds: 16.8, stopped: 15}
training_hash: f8986ae193d94e17f17edafa8e568bcaf117b4211a792f178efb304c65074980
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 3
on_bounds: []
widened: []
