format: 1
dataset: yogurt
model: tuned_xgboost
values: {learning_rate: 0.016037459567612527, max_depth: 1, gamma: 0.28420315305644245, min_child_weight: 4,
  subsample: 0.5082033187414505, colsample_bytree: 0.6187219897669958, colsample_bylevel: 0.9896146386101143,
  reg_alpha: 0.0002965360468270342, reg_lambda: 6.443940149772545e-06, contrasts: false, max_bin: 43,
  n_estimators: 881}
cv_cross_entropy: 1.0270639600242806
budget: {evals: 20, folds: 3, seconds: 47, cpu_seconds: 36.9, stopped: 11}
training_hash: ae8c4094101fdb6cdb8ef727e1648cc432c83d40e93cad64da6e619a5de50c1a
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 1
on_bounds: [reg_lambda]
widened: [reg_lambda, reg_lambda]
