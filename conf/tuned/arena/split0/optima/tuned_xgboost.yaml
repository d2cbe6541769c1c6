format: 1
dataset: optima
model: tuned_xgboost
values: {colsample_bylevel: 0.45159382549459703, colsample_bytree: 0.6194038441867664, contrasts: false,
  gamma: 0.013485891697573426, learning_rate: 0.010022181112369398, max_bin: 322, max_depth: 1,
  min_child_weight: 3, reg_alpha: 0.021387975850713774, reg_lambda: 0.32714449968944487, subsample: 0.5480727796258691,
  n_estimators: 4179}
cv_cross_entropy: 0.45081863232825287
budget: {evals: 20, folds: 3, seconds: 59, cpu_seconds: 58.1, stopped: 13}
training_hash: 64001d26d1623de42fca89aaa114b78d412b5a632685a99d14d42cfbd8039005
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 0
on_bounds: []
widened: []
