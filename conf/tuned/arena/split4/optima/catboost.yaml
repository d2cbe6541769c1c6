format: 1
dataset: optima
model: catboost
values: {contrasts: true, learning_rate: 0.06, depth: 6, border_count: 254, l2_leaf_reg: 3.0,
  random_strength: 1.0, rsm: 1.0, n_estimators: 294}
cv_cross_entropy: 0.46660962007926693
budget: {evals: 20, folds: 3, seconds: 37, cpu_seconds: 36.3, stopped: 16}
training_hash: ec913884aa85157e5436a6620bb0803b2beb027c0c60a0f5d90c18088f3d990e
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 4
on_bounds: []
widened: [border_count]
