# The paper omits the learning rate; the authors' companion code uses 0.01.
defaults: [/shared/boosting@_here_, _self_]
name: xgboost
presets:
  default: {learning_rate: 0.01, max_depth: 5, gamma: 1.0, min_child_weight: 5, subsample: 0.8,
    colsample_bytree: 0.7, n_estimators: 800}
  lpmc: {max_depth: 7, gamma: 4.137, min_child_weight: 32, max_delta_step: 4, subsample: 0.935,
    colsample_bytree: 0.679, colsample_bylevel: 0.629, reg_alpha: 0.003, reg_lambda: 0.0005,
    n_estimators: 2789}
  nts: {max_depth: 7, gamma: 4.970, min_child_weight: 1, max_delta_step: 0, subsample: 0.823,
    colsample_bytree: 0.553, colsample_bylevel: 0.540, reg_alpha: 0.028, reg_lambda: 0.264,
    n_estimators: 4376}
space:
  n_estimators: {integer: [1, 6000]}
