format: 1
dataset: optima
model: tuned_xgboost
values: {colsample_bylevel: 0.6345456499185123, colsample_bytree: 0.9200619020710621, contrasts: true,
  gamma: 0.060252988624947615, learning_rate: 0.03145544673597679, max_bin: 24, max_depth: 3,
  min_child_weight: 4, reg_alpha: 0.014556673248316837, reg_lambda: 2.7410684577019455, subsample: 0.7535698613416748,
  n_estimators: 387}
cv_cross_entropy: 0.4553035830396368
budget: {evals: 20, folds: 3, seconds: 14, cpu_seconds: 13.6, stopped: 16}
training_hash: 2174d368ddf1d269584519fa47c2b8921f78d602fdd6bc9d10f8c40c14cce433
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 3
on_bounds: []
widened: []
