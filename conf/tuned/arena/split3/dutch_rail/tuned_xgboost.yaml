format: 1
dataset: dutch_rail
model: tuned_xgboost
values: {colsample_bylevel: 0.8939463824842058, colsample_bytree: 0.7402669241223676, contrasts: true,
  gamma: 0.06519942253455617, learning_rate: 0.015187125715558391, max_bin: 28, max_depth: 7,
  min_child_weight: 47, reg_alpha: 0.9567203844022429, reg_lambda: 0.003231418496352124, subsample: 0.7757942065834322,
  n_estimators: 525}
cv_cross_entropy: 0.5606801007152743
budget: {evals: 20, folds: 3, seconds: 14, cpu_seconds: 13.0, stopped: 13}
training_hash: 8a431b2c92136a7cdcf31e0b8cf56b3d1c6319fb357613bf7628e15f7144687d
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 3
on_bounds: []
widened: []
