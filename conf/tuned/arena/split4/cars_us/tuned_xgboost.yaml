format: 1
dataset: cars_us
model: tuned_xgboost
values: {colsample_bylevel: 0.7556474888684772, colsample_bytree: 0.33511336156384297, contrasts: false,
  gamma: 0.009934288300231447, learning_rate: 0.006068038221081293, max_bin: 187, max_depth: 2,
  min_child_weight: 18, reg_alpha: 0.169287175751044, reg_lambda: 18.951176127481148, subsample: 0.42998136846158275,
  n_estimators: 3709}
cv_cross_entropy: 0.9208308245958031
budget: {evals: 20, folds: 3, seconds: 1363, cpu_seconds: 367.7, stopped: 10}
training_hash: 3568455c4f462fc507e93dc30da05f1d8f776335ea6c18145387c968cf663dd2
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 4
on_bounds: []
widened: []
