# @package model
estimator: klrbench.baselines.trees.Boosting
standardise: true
tree_method: hist
learning_rate: null
max_depth: null
gamma: null
min_child_weight: null
max_delta_step: null
subsample: null
colsample_bytree: null
colsample_bylevel: null
reg_alpha: null
reg_lambda: null
n_estimators: null
space:
  max_depth: {integer: [1, 14]}
  gamma: {loguniform: [1.0e-4, 5]}
  min_child_weight: {integer: [1, 100]}
  max_delta_step: {integer: [0, 10]}
  subsample: {uniform: [0.5, 1]}
  colsample_bytree: {uniform: [0.5, 1]}
  colsample_bylevel: {uniform: [0.5, 1]}
  reg_alpha: {loguniform: [1.0e-4, 10]}
  reg_lambda: {loguniform: [1.0e-4, 10]}
