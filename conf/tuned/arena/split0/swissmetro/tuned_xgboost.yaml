format: 1
dataset: swissmetro
model: tuned_xgboost
values: {learning_rate: 0.011595960796126683, max_depth: 4, gamma: 1.0000000000000023e-06, min_child_weight: 9,
  subsample: 0.6760968490138617, colsample_bytree: 0.9283952528485202, colsample_bylevel: 0.30292357839421136,
  reg_alpha: 14.004497341817185, reg_lambda: 0.2596559894830769, contrasts: true, max_bin: 264,
  n_estimators: 1781}
cv_cross_entropy: 0.6419189752823805
budget: {evals: 20, folds: 3, seconds: 268, cpu_seconds: 171.8, stopped: 16}
training_hash: 5e36923110c06635dc15032afdc3e26d9e637ca487d60f9af148b7818c8765f2
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 0
on_bounds: [gamma]
widened: [gamma, gamma, colsample_bylevel]
