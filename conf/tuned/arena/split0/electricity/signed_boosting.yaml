format: 1
dataset: electricity
model: signed_boosting
values: {colsample_bytree: 0.7532190111218584, extra_trees: false, learning_rate: 0.033640763992769857,
  max_bin: 413, min_child_samples: 70, num_leaves: 3, reg_alpha: 2.9923689851174404, reg_lambda: 0.1438705527191744,
  subsample: 0.4598796042803781, n_estimators: 512}
cv_cross_entropy: 1.1553205400306503
budget: {evals: 20, folds: 3, seconds: 27, cpu_seconds: 26.2, stopped: 13}
training_hash: d1480c5b0838191c2d7a78c665ef01e024564c6ec59865770bf4928d95a3ad89
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
