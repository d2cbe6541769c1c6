format: 1
dataset: dutch_rail
model: catboost
values: {border_count: 38, contrasts: true, depth: 3, l2_leaf_reg: 81.77601939207732, learning_rate: 0.039055143476212174,
  random_strength: 6.751486265144002, rsm: 0.6282098299666996, n_estimators: 466}
cv_cross_entropy: 0.5675876147878257
budget: {evals: 20, folds: 3, seconds: 12, cpu_seconds: 11.7, stopped: 12}
training_hash: 4f42185b440871e9a7891b607dab77f5fb6dbbc7050203f7c4b9e0849c968eb5
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 2
on_bounds: []
widened: []
