format: 1
dataset: swissmetro
model: catboost
values: {contrasts: true, learning_rate: 0.010506111217615069, depth: 5, border_count: 165,
  l2_leaf_reg: 23.86560682304789, random_strength: 14.941169210173697, rsm: 0.06303960043017426,
  n_estimators: 4363}
cv_cross_entropy: 0.6411032250762932
budget: {evals: 20, folds: 3, seconds: 185, cpu_seconds: 148.6, stopped: 14}
training_hash: 868c5bb639263539906af75eb5f6dcbc359d438fea78251802a677c111a0a908
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 2
on_bounds: []
widened: [learning_rate, learning_rate, rsm]
