format: 1
dataset: swiss_route
model: catboost
values: {border_count: 43, contrasts: true, depth: 6, l2_leaf_reg: 46.23893575693335, learning_rate: 0.06194221577971533,
  random_strength: 1.1919283100993356, rsm: 0.14647756796515587, n_estimators: 315}
cv_cross_entropy: 0.44835812175508355
budget: {evals: 20, folds: 3, seconds: 20, cpu_seconds: 19.0, stopped: 12}
training_hash: f0236c1ce2ac7c815dfabf5db44e411efad79f759d69b047f25f5ba48e5af0fa
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 4
on_bounds: []
widened: []
