format: 1
dataset: yogurt
model: tuned_xgboost
values: {colsample_bylevel: 0.7180516279650468, colsample_bytree: 0.8992416435521503, contrasts: true,
  gamma: 2.882866357834373, learning_rate: 0.293260165765401, max_bin: 221, max_depth: 1, min_child_weight: 4,
  reg_alpha: 0.09329494479054638, reg_lambda: 0.005056247321397375, subsample: 0.44757071720780295,
  n_estimators: 10}
cv_cross_entropy: 1.0669684437679112
budget: {evals: 20, folds: 3, seconds: 8, cpu_seconds: 6.8, stopped: 11}
training_hash: 9961847c45715a4a6810ac583598ddaaa5cc109b7089ccc57a0c1b8fe0497592
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 2
on_bounds: []
widened: [learning_rate]
