format: 1
dataset: chicago
model: tuned_xgboost
values: {colsample_bylevel: 0.7276177917786648, colsample_bytree: 0.8867865084197157, contrasts: true,
  gamma: 0.0033659178528547555, learning_rate: 0.02115473927981679, max_bin: 187, max_depth: 3,
  min_child_weight: 14, reg_alpha: 0.016497053761191233, reg_lambda: 1.6229351438668427, subsample: 0.565824053968614,
  n_estimators: 692}
cv_cross_entropy: 0.6177809353525424
budget: {evals: 20, folds: 3, seconds: 522, cpu_seconds: 295.9, stopped: 14}
training_hash: 6a92cf62abc5dab2f73be128d86ac846549e449c626eb7cade656ae30c6db22a
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 1
on_bounds: []
widened: []
