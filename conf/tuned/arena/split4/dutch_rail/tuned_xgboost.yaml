format: 1
dataset: dutch_rail
model: tuned_xgboost
values: {learning_rate: 0.09720056694555233, max_depth: 3, gamma: 0.00015007428191854332, min_child_weight: 3,
  subsample: 0.16, colsample_bytree: 0.9981609035086105, colsample_bylevel: 0.9976475014959973,
  reg_alpha: 0.0005170542868200973, reg_lambda: 45.53797402552193, contrasts: true, max_bin: 273,
  n_estimators: 132}
cv_cross_entropy: 0.5646881455639685
budget: {evals: 20, folds: 3, seconds: 13, cpu_seconds: 11.9, stopped: 16}
training_hash: 373153566428cfbe73ede0f5e5d67dd4038724c348542e6a45ad77a1759172bb
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 4
on_bounds: []
widened: [subsample, subsample]
