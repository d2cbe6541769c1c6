format: 1
dataset: swiss_route
model: tuned_xgboost
values: {colsample_bylevel: 0.4457196381389245, colsample_bytree: 0.8268464863779803, contrasts: true,
  gamma: 0.22272894168510454, learning_rate: 0.06133905142128797, max_bin: 32, max_depth: 5,
  min_child_weight: 1, reg_alpha: 0.5155099220062307, reg_lambda: 23.400258530584715, subsample: 0.6905663326249463,
  n_estimators: 208}
cv_cross_entropy: 0.4498275100787102
budget: {evals: 20, folds: 3, seconds: 16, cpu_seconds: 15.5, stopped: 17}
training_hash: f8986ae193d94e17f17edafa8e568bcaf117b4211a792f178efb304c65074980
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 3
on_bounds: []
widened: []
