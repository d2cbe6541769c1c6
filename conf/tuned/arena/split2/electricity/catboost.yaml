format: 1
dataset: electricity
model: catboost
values: {contrasts: false, learning_rate: 0.0055189186458448605, depth: 2, border_count: 115,
  l2_leaf_reg: 166.66809960596024, random_strength: 0.055906002004405674, rsm: 0.08800543378737641,
  n_estimators: 19866}
cv_cross_entropy: 1.1665118743180665
budget: {evals: 20, folds: 3, seconds: 835, cpu_seconds: 508.8, stopped: 11}
training_hash: 2ca9c3c3208b60b85a2bb51732611532b1459ca29b55ddc00ff5d6eed39cfcde
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 2
on_bounds: [learning_rate]
widened: [learning_rate, learning_rate, random_strength]
