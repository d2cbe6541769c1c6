format: 1
dataset: yogurt
model: catboost
values: {contrasts: true, learning_rate: 0.032719266342699116, depth: 8, border_count: 151,
  l2_leaf_reg: 0.08172209782279985, random_strength: 30.989456158819667, rsm: 0.05854412286856581,
  n_estimators: 264}
cv_cross_entropy: 1.162067187517102
budget: {evals: 20, folds: 3, seconds: 18, cpu_seconds: 12.8, stopped: 11}
training_hash: 0dd937b9567c21d607c194677e3c01c054578d260e8423a7bd41e40efb22d0cc
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 3
on_bounds: []
widened: [depth, l2_leaf_reg, l2_leaf_reg, rsm]
