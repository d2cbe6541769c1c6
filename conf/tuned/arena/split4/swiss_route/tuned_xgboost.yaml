format: 1
dataset: swiss_route
model: tuned_xgboost
values: {learning_rate: 0.03, max_depth: 5, gamma: 0.01, min_child_weight: 10, subsample: 0.8,
  colsample_bytree: 0.7, colsample_bylevel: 0.8, reg_alpha: 0.01, reg_lambda: 1.0, contrasts: true,
  max_bin: 256, n_estimators: 304}
cv_cross_entropy: 0.44922035989082626
budget: {evals: 20, folds: 3, seconds: 20, cpu_seconds: 19.2, stopped: 14}
training_hash: f0236c1ce2ac7c815dfabf5db44e411efad79f759d69b047f25f5ba48e5af0fa
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 4
on_bounds: []
widened: []
