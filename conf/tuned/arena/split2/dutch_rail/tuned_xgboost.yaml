format: 1
dataset: dutch_rail
model: tuned_xgboost
values: {learning_rate: 0.11489663080985657, max_depth: 13, gamma: 0.00011083565033801294, min_child_weight: 104,
  subsample: 0.9778385584221803, colsample_bytree: 0.9949981050130636, colsample_bylevel: 0.6116136783830807,
  reg_alpha: 0.6016250257111649, reg_lambda: 6.443940149772545e-06, contrasts: true, max_bin: 57,
  n_estimators: 139}
cv_cross_entropy: 0.5646022972395327
budget: {evals: 20, folds: 3, seconds: 12, cpu_seconds: 11.2, stopped: 13}
training_hash: 4f42185b440871e9a7891b607dab77f5fb6dbbc7050203f7c4b9e0849c968eb5
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 2
on_bounds: [reg_lambda]
widened: [gamma, reg_lambda, reg_lambda]
