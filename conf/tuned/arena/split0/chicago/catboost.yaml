format: 1
dataset: chicago
model: catboost
values: {border_count: 253, contrasts: true, depth: 4, l2_leaf_reg: 16.49753765361915, learning_rate: 0.042019267613010766,
  random_strength: 4.95520486289168, rsm: 0.19666267670569, n_estimators: 934}
cv_cross_entropy: 0.6157237018990643
budget: {evals: 20, folds: 3, seconds: 174, cpu_seconds: 166.4, stopped: 11}
training_hash: 7a10a0385e57a5433fad08c9642ee9e98854c608281a80c8a1d7a3988ae47d62
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 0
on_bounds: []
widened: [border_count]
