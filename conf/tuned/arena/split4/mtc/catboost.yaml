format: 1
dataset: mtc
model: catboost
values: {border_count: 18, contrasts: false, depth: 4, l2_leaf_reg: 6.395704685243195, learning_rate: 0.020383951376110255,
  random_strength: 19.48238404379082, rsm: 0.6827545383594841, n_estimators: 1076}
cv_cross_entropy: 0.6535403227166477
budget: {evals: 20, folds: 3, seconds: 98, cpu_seconds: 97.7, stopped: 11}
training_hash: ad6348ee0110c03ea866bb94e1d4bddaa37ca55ef762d37943e649cc228fdd81
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 4
on_bounds: []
widened: [learning_rate]
