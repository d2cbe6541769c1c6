format: 1
dataset: electricity
model: catboost
values: {border_count: 12, contrasts: false, depth: 1, l2_leaf_reg: 7.2264072256710765, learning_rate: 0.02231207458697901,
  random_strength: 11.414908349447462, rsm: 0.8972829303911358, n_estimators: 4561}
cv_cross_entropy: 1.149344504394395
budget: {evals: 20, folds: 3, seconds: 193, cpu_seconds: 162.8, stopped: 14}
training_hash: 020895e1b4d38495af5f6d69d2b3e666117c9ba3f5a7b0943b5058d928f76518
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 4
on_bounds: []
widened: [border_count]
