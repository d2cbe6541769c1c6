format: 1
dataset: dutch_rail
model: catboost
values: {border_count: 39, contrasts: true, depth: 8, l2_leaf_reg: 51.72434985086716, learning_rate: 0.033838110837939084,
  random_strength: 36.96342031425216, rsm: 0.11636290369658492, n_estimators: 563}
cv_cross_entropy: 0.565164105221942
budget: {evals: 20, folds: 3, seconds: 14, cpu_seconds: 13.2, stopped: 13}
training_hash: 8a431b2c92136a7cdcf31e0b8cf56b3d1c6319fb357613bf7628e15f7144687d
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 3
on_bounds: []
widened: [depth, random_strength]
