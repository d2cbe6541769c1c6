format: 1
dataset: mtc
model: tuned_xgboost
values: {colsample_bylevel: 0.3188266694838816, colsample_bytree: 0.34160995517647297, contrasts: false,
  gamma: 0.2253921372472569, learning_rate: 0.01747731922761282, max_bin: 49, max_depth: 4,
  min_child_weight: 3, reg_alpha: 0.08418206997486577, reg_lambda: 0.0013028240159794803, subsample: 0.5052616478096127,
  n_estimators: 559}
cv_cross_entropy: 0.6463670348497436
budget: {evals: 20, folds: 3, seconds: 111, cpu_seconds: 67.8, stopped: 14}
training_hash: 59fdefb6c82c728db3fda356a6a0876264590270d91fde5839a21ea0d87f71a9
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 3
on_bounds: []
widened: [reg_lambda]
