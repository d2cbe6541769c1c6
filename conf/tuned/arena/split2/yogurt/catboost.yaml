format: 1
dataset: yogurt
model: catboost
values: {border_count: 44, contrasts: true, depth: 3, l2_leaf_reg: 16.671979489685018, learning_rate: 0.4860301503351828,
  random_strength: 9.615084957329966, rsm: 0.717669214142584, n_estimators: 15}
cv_cross_entropy: 1.0489771181932872
budget: {evals: 20, folds: 3, seconds: 6, cpu_seconds: 3.4, stopped: 14}
training_hash: 9961847c45715a4a6810ac583598ddaaa5cc109b7089ccc57a0c1b8fe0497592
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 2
on_bounds: []
widened: [learning_rate]
