format: 1
dataset: nts
model: signed_boosting
values: {learning_rate: 0.03, num_leaves: 24, max_bin: 255, min_child_samples: 40, subsample: 0.8,
  colsample_bytree: 0.6, reg_alpha: 0.01, reg_lambda: 1.0, extra_trees: false, n_estimators: 1314}
cv_cross_entropy: 0.7329729493794609
budget: {evals: 20, folds: 3, seconds: 2938, cpu_seconds: 2910.6, stopped: 17}
training_hash: 012ed8ae0385f3e8910262275b2c13dc5a2dd70740e3c13c48b56b5449accb75
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
