format: 1
dataset: electricity
model: catboost
values: {border_count: 58, contrasts: false, depth: 2, l2_leaf_reg: 15.091385664403976, learning_rate: 0.02263558245055189,
  random_strength: 0.11457382937600127, rsm: 0.21780802231946617, n_estimators: 2078}
cv_cross_entropy: 1.1612463141968232
budget: {evals: 20, folds: 3, seconds: 82, cpu_seconds: 75.3, stopped: 12}
training_hash: bf28e2bbec6be57e0cdac59bedb17b8e908e2a41bd073e22c168ea516214befa
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 1
on_bounds: []
widened: []
