format: 1
dataset: electricity
model: signed_boosting
values: {colsample_bytree: 0.7212845083342947, extra_trees: false, learning_rate: 0.20089640661865468,
  max_bin: 236, min_child_samples: 2, num_leaves: 9, reg_alpha: 0.03029425087945191, reg_lambda: 0.03638871283627006,
  subsample: 0.7407290377411722, n_estimators: 42}
cv_cross_entropy: 1.1577719521857028
budget: {evals: 20, folds: 3, seconds: 15, cpu_seconds: 14.1, stopped: 13}
training_hash: 2ca9c3c3208b60b85a2bb51732611532b1459ca29b55ddc00ff5d6eed39cfcde
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: []
