format: 1
dataset: optima
model: tuned_xgboost
values: {colsample_bylevel: 0.7021087607453631, colsample_bytree: 0.6497111403002936, contrasts: true,
  gamma: 0.9030282156952337, learning_rate: 0.022561143155388888, max_bin: 419, max_depth: 4,
  min_child_weight: 8, reg_alpha: 0.004192188356739464, reg_lambda: 0.0071550607964773, subsample: 0.7887926912983003,
  n_estimators: 411}
cv_cross_entropy: 0.47474960855386633
budget: {evals: 20, folds: 3, seconds: 18, cpu_seconds: 17.9, stopped: 12}
training_hash: ec913884aa85157e5436a6620bb0803b2beb027c0c60a0f5d90c18088f3d990e
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 4
on_bounds: []
widened: []
