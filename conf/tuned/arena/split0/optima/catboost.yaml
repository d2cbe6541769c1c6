format: 1
dataset: optima
model: catboost
values: {contrasts: false, learning_rate: 0.03555158895418792, depth: 8, border_count: 220,
  l2_leaf_reg: 22.86836450316492, random_strength: 0.0034493241536530375, rsm: 0.0821866153433434,
  n_estimators: 2075}
cv_cross_entropy: 0.4449928536481327
budget: {evals: 20, folds: 3, seconds: 121, cpu_seconds: 108.9, stopped: 11}
training_hash: 64001d26d1623de42fca89aaa114b78d412b5a632685a99d14d42cfbd8039005
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 0
on_bounds: [random_strength]
widened: [depth, random_strength, random_strength]
