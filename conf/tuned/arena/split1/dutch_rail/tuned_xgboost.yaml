format: 1
dataset: dutch_rail
model: tuned_xgboost
values: {colsample_bylevel: 0.8761926675535783, colsample_bytree: 0.9113847716603587, contrasts: true,
  gamma: 0.07960991178198885, learning_rate: 0.07566181830218797, max_bin: 108, max_depth: 4,
  min_child_weight: 20, reg_alpha: 0.15617088041285768, reg_lambda: 1.340242202993897, subsample: 0.6963846981232911,
  n_estimators: 76}
cv_cross_entropy: 0.5494884245697347
budget: {evals: 20, folds: 3, seconds: 22, cpu_seconds: 20.9, stopped: 13}
training_hash: 30a8e571e63711b8e77bd2a26c592195c4ee979ea7ea922ec83d93cb90fe5330
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 1
on_bounds: []
widened: []
