format: 1
dataset: swissmetro
model: tuned_xgboost
values: {colsample_bylevel: 0.619739148895147, colsample_bytree: 0.6147741732597853, contrasts: true,
  gamma: 0.00012238695346638393, learning_rate: 0.07467821039987901, max_bin: 62, max_depth: 2,
  min_child_weight: 1, reg_alpha: 0.2429768788732334, reg_lambda: 0.020086827094157017, subsample: 0.6331759592822619,
  n_estimators: 224}
cv_cross_entropy: 0.6453516031425232
budget: {evals: 20, folds: 3, seconds: 70, cpu_seconds: 65.2, stopped: 16}
training_hash: 868c5bb639263539906af75eb5f6dcbc359d438fea78251802a677c111a0a908
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 2
on_bounds: []
widened: [gamma]
