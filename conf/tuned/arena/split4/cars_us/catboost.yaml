format: 1
dataset: cars_us
model: catboost
values: {border_count: 121, contrasts: false, depth: 3, l2_leaf_reg: 0.7913907586647596, learning_rate: 0.026842913267263766,
  random_strength: 3.3138339456979264, rsm: 0.1040692699434495, n_estimators: 930}
cv_cross_entropy: 0.9223511709289461
budget: {evals: 20, folds: 3, seconds: 239, cpu_seconds: 164.0, stopped: 8}
training_hash: 3568455c4f462fc507e93dc30da05f1d8f776335ea6c18145387c968cf663dd2
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 4
on_bounds: []
widened: []
