format: 1
dataset: cars_us
model: signed_boosting
values: {colsample_bytree: 0.1681743353043914, extra_trees: false, learning_rate: 0.04629451142425128,
  max_bin: 111, min_child_samples: 212, num_leaves: 55, reg_alpha: 0.03652690889245816, reg_lambda: 35.82634756982662,
  subsample: 0.5411984257334238, n_estimators: 385}
cv_cross_entropy: 0.9040595060844967
budget: {evals: 20, folds: 3, seconds: 24, cpu_seconds: 12.7, stopped: 9}
training_hash: cc11a1ba3e8b136ce31008d39ae81cd3040654db8cf932cb8197a899209fb531
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 1
on_bounds: []
widened: [colsample_bytree]
