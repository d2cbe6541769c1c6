format: 1
dataset: optima
model: signed_boosting
values: {colsample_bytree: 0.5823228473551223, extra_trees: false, learning_rate: 0.061172600539247245,
  max_bin: 116, min_child_samples: 16, num_leaves: 32, reg_alpha: 0.008105587506550462, reg_lambda: 15.263636717852565,
  subsample: 0.8372547947009767, n_estimators: 486}
cv_cross_entropy: 0.45853276445224833
budget: {evals: 20, folds: 3, seconds: 73, cpu_seconds: 71.7, stopped: 12}
training_hash: 64001d26d1623de42fca89aaa114b78d412b5a632685a99d14d42cfbd8039005
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
