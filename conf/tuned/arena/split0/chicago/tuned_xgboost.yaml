format: 1
dataset: chicago
model: tuned_xgboost
values: {colsample_bylevel: 0.4332988756087055, colsample_bytree: 0.5368727829738901, contrasts: true,
  gamma: 0.184421640265507, learning_rate: 0.022093110034303323, max_bin: 478, max_depth: 4,
  min_child_weight: 5, reg_alpha: 6.297477908151459, reg_lambda: 2.4970406126772153, subsample: 0.6312508300610018,
  n_estimators: 796}
cv_cross_entropy: 0.6165942864110948
budget: {evals: 20, folds: 3, seconds: 225, cpu_seconds: 222.2, stopped: 14}
training_hash: 7a10a0385e57a5433fad08c9642ee9e98854c608281a80c8a1d7a3988ae47d62
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 0
on_bounds: []
widened: [max_bin]
