format: 1
dataset: yogurt
model: tuned_xgboost
values: {colsample_bylevel: 0.4429908593471983, colsample_bytree: 0.41026415644889297, contrasts: true,
  gamma: 0.00010166948732318619, learning_rate: 0.13166689124566622, max_bin: 423, max_depth: 11,
  min_child_weight: 1, reg_alpha: 0.8504235293468914, reg_lambda: 0.04279128227420731, subsample: 0.5617985933624499,
  n_estimators: 23}
cv_cross_entropy: 1.0845997403074044
budget: {evals: 20, folds: 3, seconds: 11, cpu_seconds: 10.2, stopped: 14}
training_hash: c33be25298c0972e2b6d3816014211eb107ce97e2aea0c1c27f9cf4924dc41e7
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 4
on_bounds: []
widened: [gamma]
