# XGBoost under our own search, which has wider ranges than the paper's and adds the learning rate.
defaults: [/shared/xgboost_options@_here_, /shared/searched_trees@_here_, _self_]
name: tuned_xgboost
always_tuned: true
max_bin: null
presets:
  default: {}
start: {learning_rate: 0.03, max_depth: 5, gamma: 0.01, min_child_weight: 10, subsample: 0.8,
  colsample_bytree: 0.7, colsample_bylevel: 0.8, reg_alpha: 0.01, reg_lambda: 1.0, max_bin: 256}
space:
  learning_rate: {loguniform: [0.005, 0.3]}
  max_depth: {loginteger: [1, 14]}
  max_bin: {loginteger: [16, 512]}
  gamma: {loguniform: [1.0e-4, 10]}
  min_child_weight: {loginteger: [1, 200]}
  subsample: {uniform: [0.3, 1]}
  colsample_bytree: {uniform: [0.2, 1]}
  colsample_bylevel: {uniform: [0.3, 1]}
  reg_alpha: {loguniform: [1.0e-4, 30]}
  reg_lambda: {loguniform: [1.0e-3, 300]}
