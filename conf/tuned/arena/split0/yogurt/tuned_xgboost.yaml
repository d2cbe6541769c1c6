format: 1
dataset: yogurt
model: tuned_xgboost
values: {learning_rate: 0.25597435580902994, max_depth: 1, gamma: 0.0002142167467754231, min_child_weight: 1,
  subsample: 0.31388478585266644, colsample_bytree: 0.7355335604699839, colsample_bylevel: 0.40642336290653847,
  reg_alpha: 6.44394014977255e-07, reg_lambda: 0.0014911408953328636, contrasts: false, max_bin: 93,
  n_estimators: 36}
cv_cross_entropy: 1.1521312570385132
budget: {evals: 20, folds: 3, seconds: 9, cpu_seconds: 8.1, stopped: 12}
training_hash: cded3244116851b996645389a6aeda6e27943c8c8737be3afa7ca9c928677f38
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 0
on_bounds: [reg_alpha]
widened: [subsample, reg_alpha, reg_alpha]
