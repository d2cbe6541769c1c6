format: 1
dataset: swissmetro
model: catboost
values: {border_count: 19, contrasts: true, depth: 3, l2_leaf_reg: 32.516236270663626, learning_rate: 0.03540054651514949,
  random_strength: 2.105111940379652, rsm: 0.6070506081904565, n_estimators: 821}
cv_cross_entropy: 0.6418402933141186
budget: {evals: 20, folds: 3, seconds: 97, cpu_seconds: 48.5, stopped: 14}
training_hash: 6a9b5790fb8010643c3b303f08e9b4fde29366a7ab43d839a19637d59d7ca27a
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 1
on_bounds: []
widened: []
