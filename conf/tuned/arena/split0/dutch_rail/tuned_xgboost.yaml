format: 1
dataset: dutch_rail
model: tuned_xgboost
values: {colsample_bylevel: 0.30292357839421136, colsample_bytree: 0.9283952528485202, contrasts: true,
  gamma: 0.00012186656437745139, learning_rate: 0.011595960796126683, max_bin: 264, max_depth: 4,
  min_child_weight: 9, reg_alpha: 14.004497341817185, reg_lambda: 0.2596559894830769, subsample: 0.6760968490138617,
  n_estimators: 1439}
cv_cross_entropy: 0.5602476935468318
budget: {evals: 20, folds: 3, seconds: 25, cpu_seconds: 24.1, stopped: 15}
training_hash: 9974a879ec37a63c17977708de45112aeed38c263a172d2fc9893a93bc6e9c84
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 0
on_bounds: []
widened: [gamma, colsample_bylevel]
