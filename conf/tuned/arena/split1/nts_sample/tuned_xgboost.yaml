format: 1
dataset: nts_sample
model: tuned_xgboost
values: {colsample_bylevel: 0.9555023497995143, colsample_bytree: 0.8059766778714319, gamma: 0.0006595436424092399,
  learning_rate: 0.005722350177376682, max_bin: 280, max_depth: 3, min_child_weight: 10, reg_alpha: 0.13330887909792505,
  reg_lambda: 0.05064184256877215, subsample: 0.5345858785403225, n_estimators: 3449}
cv_cross_entropy: 0.7426083951297601
budget: {evals: 20, folds: 3, seconds: 1063, cpu_seconds: 496.9, stopped: 15}
training_hash: 1c49861bd76299d30c96923b645ad3d0511129b495116760cd0ef83bc75cb4c3
held: {standardise: false, tree_method: hist, max_delta_step: null, contrasts: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, max_bin: {
    loginteger: [16, 512]}}
seed: 1
on_bounds: []
widened: []
