format: 1
dataset: optima
model: catboost
values: {contrasts: true, learning_rate: 0.0055189186458448605, depth: 3, border_count: 134,
  l2_leaf_reg: 5.121493286823434, random_strength: 0.20069313600003374, rsm: 0.2577867967128909,
  n_estimators: 6706}
cv_cross_entropy: 0.45284655801052226
budget: {evals: 20, folds: 3, seconds: 58, cpu_seconds: 57.2, stopped: 14}
training_hash: 2174d368ddf1d269584519fa47c2b8921f78d602fdd6bc9d10f8c40c14cce433
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 3
on_bounds: [learning_rate]
widened: [learning_rate, learning_rate]
