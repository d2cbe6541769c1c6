format: 1
dataset: cars_us
model: signed_boosting
values: {colsample_bytree: 0.5895878778803774, extra_trees: false, learning_rate: 0.034341103846543375,
  max_bin: 17, min_child_samples: 1, num_leaves: 5, reg_alpha: 0.04845321093095551, reg_lambda: 0.006468795221527634,
  subsample: 0.3659317353690244, n_estimators: 230}
cv_cross_entropy: 0.9085267890978335
budget: {evals: 20, folds: 3, seconds: 12, cpu_seconds: 11.9, stopped: 12}
training_hash: 3568455c4f462fc507e93dc30da05f1d8f776335ea6c18145387c968cf663dd2
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 4
on_bounds: []
widened: [max_bin]
