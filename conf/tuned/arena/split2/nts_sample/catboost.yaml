format: 1
dataset: nts_sample
model: catboost
values: {border_count: 170, depth: 4, l2_leaf_reg: 8.071260394626206, learning_rate: 0.024201278230504154,
  random_strength: 2.3844512003982823, rsm: 0.29735142867041114, n_estimators: 1543}
cv_cross_entropy: 0.7301563004721133
budget: {evals: 20, folds: 3, seconds: 306, cpu_seconds: 166.1, stopped: 16}
training_hash: 843704172af1eba70634e03128b600d0372ee0a44d966045767829b459ee26df
held: {standardise: false, contrasts: null}
space: {learning_rate: {loguniform: [0.02, 0.5]}, depth: {integer: [1, 8]}, border_count: {
    loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3, 200]}, random_strength: {loguniform: [
      0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 2
on_bounds: []
widened: []
