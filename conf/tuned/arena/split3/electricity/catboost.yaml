format: 1
dataset: electricity
model: catboost
values: {border_count: 228, contrasts: true, depth: 1, l2_leaf_reg: 198.7863682817997, learning_rate: 0.020431638027985265,
  random_strength: 7.219674998284505, rsm: 0.06683034713390157, n_estimators: 6705}
cv_cross_entropy: 1.1674495644317635
budget: {evals: 20, folds: 3, seconds: 412, cpu_seconds: 348.5, stopped: 8}
training_hash: c3ad5a4bc181c3bd27aabaafa00da6e47d707c41ebf79309fccbe8985090bebd
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 3
on_bounds: []
widened: [learning_rate, l2_leaf_reg, rsm]
