# @package model
# XGBoost with the paper's search space.
defaults: [/shared/xgboost_options@_here_, _self_]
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
