format: 1
dataset: swiss_route
model: catboost
values: {border_count: 49, contrasts: true, depth: 7, l2_leaf_reg: 37.92379420302432, learning_rate: 0.03055953524980949,
  random_strength: 4.603619180438805, rsm: 0.5564513626843414, n_estimators: 440}
cv_cross_entropy: 0.4659783704174199
budget: {evals: 20, folds: 3, seconds: 16, cpu_seconds: 14.9, stopped: 16}
training_hash: f835be6e8029a110c385d09adadbfbd9014da5e7b817a3c06f42ab259936828a
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 2
on_bounds: []
widened: []
