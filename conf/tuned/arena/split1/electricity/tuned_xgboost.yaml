format: 1
dataset: electricity
model: tuned_xgboost
values: {colsample_bylevel: 0.8391359547999662, colsample_bytree: 0.29101288232507144, contrasts: false,
  gamma: 0.00011318486251524261, learning_rate: 0.014735320792565504, max_bin: 73, max_depth: 2,
  min_child_weight: 30, reg_alpha: 0.0036342466820086503, reg_lambda: 27.564586048293503, subsample: 0.9765490391414622,
  n_estimators: 2749}
cv_cross_entropy: 1.1567575784288466
budget: {evals: 20, folds: 3, seconds: 316, cpu_seconds: 310.5, stopped: 14}
training_hash: bf28e2bbec6be57e0cdac59bedb17b8e908e2a41bd073e22c168ea516214befa
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 1
on_bounds: []
widened: [gamma]
