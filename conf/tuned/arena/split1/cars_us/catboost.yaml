format: 1
dataset: cars_us
model: catboost
values: {contrasts: true, learning_rate: 0.03636533846703515, depth: 10, border_count: 29, l2_leaf_reg: 20.20211091464165,
  random_strength: 10.306840045903094, rsm: 0.17238539283036508, n_estimators: 510}
cv_cross_entropy: 0.9033016144632137
budget: {evals: 20, folds: 3, seconds: 193, cpu_seconds: 131.0, stopped: 14}
training_hash: cc11a1ba3e8b136ce31008d39ae81cd3040654db8cf932cb8197a899209fb531
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 1
on_bounds: []
widened: [depth, depth]
