format: 1
dataset: chicago
model: catboost
values: {border_count: 43, contrasts: true, depth: 6, l2_leaf_reg: 70.6303532495512, learning_rate: 0.033092490358624355,
  random_strength: 5.1529535367546755, rsm: 0.5522896262076674, n_estimators: 1056}
cv_cross_entropy: 0.6166327413279965
budget: {evals: 20, folds: 3, seconds: 143, cpu_seconds: 102.8, stopped: 16}
training_hash: e96084d1204c60f7b88260a1cfd81c7a35524bf56080603f7d9e9f56a8844054
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 2
on_bounds: []
widened: []
