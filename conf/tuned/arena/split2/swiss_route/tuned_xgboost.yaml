format: 1
dataset: swiss_route
model: tuned_xgboost
values: {colsample_bylevel: 0.5760416745350392, colsample_bytree: 0.6581304160755906, contrasts: true,
  gamma: 0.36682130193357626, learning_rate: 0.012345414360242678, max_bin: 32, max_depth: 5,
  min_child_weight: 2, reg_alpha: 0.000702619066579402, reg_lambda: 38.31120966226407, subsample: 0.74528614050854,
  n_estimators: 1255}
cv_cross_entropy: 0.46612071907830477
budget: {evals: 20, folds: 3, seconds: 23, cpu_seconds: 21.9, stopped: 13}
training_hash: f835be6e8029a110c385d09adadbfbd9014da5e7b817a3c06f42ab259936828a
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 2
on_bounds: []
widened: []
