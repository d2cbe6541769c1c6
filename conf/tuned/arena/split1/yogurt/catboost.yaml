format: 1
dataset: yogurt
model: catboost
values: {border_count: 128, contrasts: false, depth: 6, l2_leaf_reg: 0.5199583655638973, learning_rate: 0.043872120024498966,
  random_strength: 1.3089372468228442, rsm: 0.39395839390475623, n_estimators: 97}
cv_cross_entropy: 1.041670190799395
budget: {evals: 20, folds: 3, seconds: 6, cpu_seconds: 5.3, stopped: 14}
training_hash: ae8c4094101fdb6cdb8ef727e1648cc432c83d40e93cad64da6e619a5de50c1a
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 1
on_bounds: []
widened: []
