format: 1
dataset: mtc
model: tuned_xgboost
values: {colsample_bylevel: 0.4243300653615852, colsample_bytree: 0.8587052523125517, contrasts: false,
  gamma: 0.0016772977527952893, learning_rate: 0.1602009196071058, max_bin: 204, max_depth: 2,
  min_child_weight: 4, reg_alpha: 0.0006639649452357633, reg_lambda: 30.21721444857428, subsample: 0.9949277177249886,
  n_estimators: 86}
cv_cross_entropy: 0.6558740255199693
budget: {evals: 20, folds: 3, seconds: 127, cpu_seconds: 79.6, stopped: 10}
training_hash: ad6348ee0110c03ea866bb94e1d4bddaa37ca55ef762d37943e649cc228fdd81
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 4
on_bounds: []
widened: []
