format: 1
dataset: lpmc
model: tuned_xgboost
values: {colsample_bylevel: 0.5841847872340485, colsample_bytree: 0.6914052095369614, contrasts: true,
  gamma: 0.10456186044038075, learning_rate: 0.00739526151221225, max_bin: 114, max_depth: 5,
  min_child_weight: 21, reg_alpha: 0.002233450227194155, reg_lambda: 3.54906541482937, subsample: 0.9017575125188685,
  n_estimators: 2373}
cv_cross_entropy: 0.6412983152171975
budget: {evals: 40, folds: 5, seconds: 4564, cpu_seconds: 4123.3, stopped: 35}
training_hash: d2eeec67f1b91f34e89ce5700ffa30e78d962fcd21f8ef9a034da30a0b5ad3e1
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 0
on_bounds: []
widened: []
