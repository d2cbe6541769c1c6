format: 1
dataset: electricity
model: tuned_xgboost
values: {colsample_bylevel: 0.8991425827168702, colsample_bytree: 0.39056165680649135, contrasts: false,
  gamma: 0.27120490338323283, learning_rate: 0.012393142697063464, max_bin: 37, max_depth: 2,
  min_child_weight: 190, reg_alpha: 0.000604896499905188, reg_lambda: 22.65472397013485, subsample: 0.8650257837652614,
  n_estimators: 2419}
cv_cross_entropy: 1.1462256940871216
budget: {evals: 20, folds: 3, seconds: 609, cpu_seconds: 517.2, stopped: 12}
training_hash: 020895e1b4d38495af5f6d69d2b3e666117c9ba3f5a7b0943b5058d928f76518
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 4
on_bounds: []
widened: [min_child_weight]
