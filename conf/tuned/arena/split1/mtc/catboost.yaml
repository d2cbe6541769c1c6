format: 1
dataset: mtc
model: catboost
values: {border_count: 165, contrasts: false, depth: 7, l2_leaf_reg: 14.688412846310303, learning_rate: 0.0656469539007022,
  random_strength: 32.233979804414254, rsm: 0.26693231010943586, n_estimators: 316}
cv_cross_entropy: 0.66002513533618
budget: {evals: 20, folds: 3, seconds: 363, cpu_seconds: 170.3, stopped: 14}
training_hash: 190ca1c4b29a4459054f4748277e2f43074633041cdd30d6c91d0109ead58c45
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 1
on_bounds: []
widened: []
