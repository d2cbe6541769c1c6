format: 1
dataset: swiss_route
model: tuned_xgboost
values: {colsample_bylevel: 0.6301628386446783, colsample_bytree: 0.9904888058835108, contrasts: true,
  gamma: 0.11753823473787987, learning_rate: 0.007805273496912356, max_bin: 511, max_depth: 10,
  min_child_weight: 22, reg_alpha: 0.24886621657866143, reg_lambda: 0.051437475783947965, subsample: 0.5761999848432587,
  n_estimators: 1160}
cv_cross_entropy: 0.4615580468380447
budget: {evals: 20, folds: 3, seconds: 36, cpu_seconds: 34.1, stopped: 12}
training_hash: bdfb3ce7d668f1ab8e4a579fa2eaa91ac5a13a699157ae25519e7fd3bcdebf5b
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 0
on_bounds: []
widened: [max_bin]
