format: 1
dataset: synthetic
model: tuned_xgboost
values: {colsample_bylevel: 0.6844713892053733, colsample_bytree: 0.9220099608102656, contrasts: true,
  gamma: 0.7526559685313702, learning_rate: 0.035834773990898856, max_bin: 160, max_depth: 2,
  min_child_weight: 48, reg_alpha: 0.0035367873740039676, reg_lambda: 7.53207922781396, subsample: 0.38100303019445597,
  n_estimators: 595}
cv_cross_entropy: 1.081702512118344
budget: {evals: 40, folds: 5, seconds: 1464, cpu_seconds: 1077.9, stopped: 34}
training_hash: e5466532a848930068c8ff38d0c541a07dbf1ebb86704bd56926d557f45e45d1
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 0
on_bounds: []
widened: []
