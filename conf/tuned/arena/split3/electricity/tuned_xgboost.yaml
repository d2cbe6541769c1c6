format: 1
dataset: electricity
model: tuned_xgboost
values: {colsample_bylevel: 0.6521270165593113, colsample_bytree: 0.9897886886997863, contrasts: true,
  gamma: 0.0022749784991448864, learning_rate: 0.1565609553013452, max_bin: 165, max_depth: 2,
  min_child_weight: 1, reg_alpha: 0.004889928755635694, reg_lambda: 0.23455491919135482, subsample: 0.5572501958711633,
  n_estimators: 89}
cv_cross_entropy: 1.1652380923738679
budget: {evals: 20, folds: 3, seconds: 149, cpu_seconds: 114.4, stopped: 12}
training_hash: c3ad5a4bc181c3bd27aabaafa00da6e47d707c41ebf79309fccbe8985090bebd
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 3
on_bounds: []
widened: []
