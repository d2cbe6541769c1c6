format: 1
dataset: cars_us
model: tuned_xgboost
values: {learning_rate: 0.006049553608114521, max_depth: 1, gamma: 0.002480517533590401, min_child_weight: 71,
  subsample: 0.5982821890210578, colsample_bytree: 0.9933173468074232, colsample_bylevel: 0.9168722001461365,
  reg_alpha: 8.027415617602315e-06, reg_lambda: 68.70465428725852, contrasts: false, max_bin: 33,
  n_estimators: 5799}
cv_cross_entropy: 0.94216404576595
budget: {evals: 20, folds: 3, seconds: 795, cpu_seconds: 562.3, stopped: 8}
training_hash: 4f4cc19a4a6768dc207f1a12c14c0607725becc00eeb3bbfa8fd4b2693a1041c
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 3
on_bounds: []
widened: [reg_alpha, reg_alpha]
