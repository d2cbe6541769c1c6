format: 1
dataset: cars_us
model: tuned_xgboost
values: {colsample_bylevel: 0.4149877064899508, colsample_bytree: 0.8622724930180103, contrasts: false,
  gamma: 0.08826233884434918, learning_rate: 0.005438391931870046, max_bin: 39, max_depth: 9,
  min_child_weight: 44, reg_alpha: 0.10260515317421122, reg_lambda: 0.0011787245281917036, subsample: 0.3158694149662467,
  n_estimators: 2353}
cv_cross_entropy: 0.8478282469662494
budget: {evals: 20, folds: 3, seconds: 1271, cpu_seconds: 757.1, stopped: 14}
training_hash: 682138f8a143120dd4ab5091ac8bc2b2b38283d8bcbe04164745e9243a6493d3
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 2
on_bounds: []
widened: [learning_rate, subsample, reg_lambda]
