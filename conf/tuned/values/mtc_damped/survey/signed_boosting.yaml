format: 1
dataset: survey
model: signed_boosting
values: {learning_rate: 0.005064956841121186, num_leaves: 58, max_bin: 47, min_child_samples: 41,
  subsample: 0.9910874325296146, colsample_bytree: 0.8489028722951136, reg_alpha: 3.785201444639161,
  reg_lambda: 1.7013873881446684, extra_trees: true, n_estimators: 10250}
cv_cross_entropy: 0.7036626393543667
budget: {evals: 20, folds: 3, seconds: 148, cpu_seconds: 146.6, stopped: 16}
training_hash: dfc9e0c5123cee56a21be10c4badf36e2d83bd47c7792cd9bf062d39e85e83a3
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: [learning_rate, learning_rate]
