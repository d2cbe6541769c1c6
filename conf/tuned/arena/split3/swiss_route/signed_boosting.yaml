format: 1
dataset: swiss_route
model: signed_boosting
values: {colsample_bytree: 0.8703025090452151, extra_trees: false, learning_rate: 0.1378444509496695,
  max_bin: 94, min_child_samples: 3, num_leaves: 12, reg_alpha: 0.6784143467646317, reg_lambda: 0.0028950262639003406,
  subsample: 0.5740062954223402, n_estimators: 126}
cv_cross_entropy: 0.47670613350185337
budget: {evals: 20, folds: 3, seconds: 42, cpu_seconds: 41.7, stopped: 12}
training_hash: f8986ae193d94e17f17edafa8e568bcaf117b4211a792f178efb304c65074980
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 3
on_bounds: []
widened: []
