format: 1
dataset: dutch_rail
model: catboost
values: {border_count: 165, contrasts: true, depth: 7, l2_leaf_reg: 41.64450104640536, learning_rate: 0.1161121836037496,
  random_strength: 6.407691242649086, rsm: 0.32838189623311675, n_estimators: 100}
cv_cross_entropy: 0.5598066684466616
budget: {evals: 20, folds: 3, seconds: 9, cpu_seconds: 8.5, stopped: 12}
training_hash: 9974a879ec37a63c17977708de45112aeed38c263a172d2fc9893a93bc6e9c84
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 0
on_bounds: []
widened: []
