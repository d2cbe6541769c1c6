format: 1
dataset: cars_us
model: tuned_xgboost
values: {colsample_bylevel: 0.985967256298939, colsample_bytree: 0.5240058198992369, contrasts: false,
  gamma: 0.027162949445116383, learning_rate: 0.008094834294212042, max_bin: 142, max_depth: 1,
  min_child_weight: 1, reg_alpha: 0.003561221419377543, reg_lambda: 2.0329923368172165, subsample: 0.5309427351833828,
  n_estimators: 4390}
cv_cross_entropy: 0.9049673827486521
budget: {evals: 20, folds: 3, seconds: 408, cpu_seconds: 252.3, stopped: 11}
training_hash: 41528ff5e9ce4e70f07a02a8184e9a6417b64f48af53e4c024b1ff9b7ce5f36a
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 0
on_bounds: []
widened: []
