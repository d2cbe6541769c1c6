format: 1
dataset: dutch_rail
model: catboost
values: {border_count: 13, contrasts: true, depth: 3, l2_leaf_reg: 71.51204531053462, learning_rate: 0.3336984670632245,
  random_strength: 0.810117452838502, rsm: 0.5128645862924102, n_estimators: 35}
cv_cross_entropy: 0.5493998248340728
budget: {evals: 20, folds: 3, seconds: 8, cpu_seconds: 7.0, stopped: 15}
training_hash: 30a8e571e63711b8e77bd2a26c592195c4ee979ea7ea922ec83d93cb90fe5330
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 1
on_bounds: []
widened: []
