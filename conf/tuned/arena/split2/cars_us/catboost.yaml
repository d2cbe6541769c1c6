format: 1
dataset: cars_us
model: catboost
values: {border_count: 52, contrasts: true, depth: 5, l2_leaf_reg: 15.219094589046636, learning_rate: 0.028492344737172506,
  random_strength: 3.7521391108089612, rsm: 0.23418321546550944, n_estimators: 674}
cv_cross_entropy: 0.8478985756065477
budget: {evals: 20, folds: 3, seconds: 281, cpu_seconds: 182.1, stopped: 17}
training_hash: 682138f8a143120dd4ab5091ac8bc2b2b38283d8bcbe04164745e9243a6493d3
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 2
on_bounds: []
widened: []
