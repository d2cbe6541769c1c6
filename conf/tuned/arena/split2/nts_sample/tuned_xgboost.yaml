format: 1
dataset: nts_sample
model: tuned_xgboost
values: {colsample_bylevel: 0.3564846387175132, colsample_bytree: 0.6694286506561307, gamma: 0.004576192279401207,
  learning_rate: 0.03509924538166555, max_bin: 324, max_depth: 3, min_child_weight: 15, reg_alpha: 0.0002110777704498446,
  reg_lambda: 1.4675466484943656, subsample: 0.48225894744135556, n_estimators: 683}
cv_cross_entropy: 0.7329487786517462
budget: {evals: 20, folds: 3, seconds: 557, cpu_seconds: 252.4, stopped: 17}
training_hash: 843704172af1eba70634e03128b600d0372ee0a44d966045767829b459ee26df
held: {standardise: false, tree_method: hist, max_delta_step: null, contrasts: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, max_bin: {
    loginteger: [16, 512]}}
seed: 2
on_bounds: []
widened: []
