format: 1
dataset: lpmc
model: tuned_xgboost
values: {colsample_bylevel: 0.6519052363675102, colsample_bytree: 0.5199150285495242, contrasts: true,
  gamma: 0.0635804211076569, learning_rate: 0.007616224501107573, max_bin: 29, max_depth: 4,
  min_child_weight: 73, reg_alpha: 0.038587839739817366, reg_lambda: 3.424280522572941, subsample: 0.9953067771636329,
  n_estimators: 3723}
cv_cross_entropy: 0.6423058429059548
budget: {evals: 20, folds: 3, seconds: 2018, cpu_seconds: 1725.5, stopped: 16}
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
