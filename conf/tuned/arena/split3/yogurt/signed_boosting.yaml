format: 1
dataset: yogurt
model: signed_boosting
values: {colsample_bytree: 0.793820734790688, extra_trees: false, learning_rate: 0.06884651496893841,
  max_bin: 91, min_child_samples: 10, num_leaves: 36, reg_alpha: 0.0004891652435598517, reg_lambda: 0.012035694345465822,
  subsample: 0.775923380222232, n_estimators: 55}
cv_cross_entropy: 1.1848276226789884
budget: {evals: 20, folds: 3, seconds: 5, cpu_seconds: 5.2, stopped: 13}
training_hash: 0dd937b9567c21d607c194677e3c01c054578d260e8423a7bd41e40efb22d0cc
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 3
on_bounds: []
widened: []
