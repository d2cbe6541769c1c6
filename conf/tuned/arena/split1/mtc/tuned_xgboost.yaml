format: 1
dataset: mtc
model: tuned_xgboost
values: {colsample_bylevel: 0.4649628174258163, colsample_bytree: 0.5304513815683972, contrasts: false,
  gamma: 0.0011852271884490542, learning_rate: 0.008059874743278177, max_bin: 65, max_depth: 3,
  min_child_weight: 2, reg_alpha: 0.16892252048741288, reg_lambda: 7.217176705493192, subsample: 0.5115860223061448,
  n_estimators: 1380}
cv_cross_entropy: 0.6593149016408366
budget: {evals: 20, folds: 3, seconds: 379, cpu_seconds: 178.3, stopped: 12}
training_hash: 190ca1c4b29a4459054f4748277e2f43074633041cdd30d6c91d0109ead58c45
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 1
on_bounds: []
widened: []
