format: 1
dataset: swissmetro
model: tuned_xgboost
values: {colsample_bylevel: 0.7087620418143579, colsample_bytree: 0.5960641037736227, contrasts: true,
  gamma: 0.0001156863507052508, learning_rate: 0.02087574620816359, max_bin: 185, max_depth: 3,
  min_child_weight: 17, reg_alpha: 0.019915894060188982, reg_lambda: 2.904199443951039, subsample: 0.5609713127477973,
  n_estimators: 544}
cv_cross_entropy: 0.6413889190047776
budget: {evals: 20, folds: 3, seconds: 364, cpu_seconds: 185.6, stopped: 10}
training_hash: 6a9b5790fb8010643c3b303f08e9b4fde29366a7ab43d839a19637d59d7ca27a
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 1
on_bounds: []
widened: [gamma]
