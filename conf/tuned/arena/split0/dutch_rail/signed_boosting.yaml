format: 1
dataset: dutch_rail
model: signed_boosting
values: {colsample_bytree: 0.7532190111218584, extra_trees: false, learning_rate: 0.033640763992769857,
  max_bin: 413, min_child_samples: 70, num_leaves: 3, reg_alpha: 2.9923689851174404, reg_lambda: 0.1438705527191744,
  subsample: 0.4598796042803781, n_estimators: 994}
cv_cross_entropy: 0.5831631883041801
budget: {evals: 20, folds: 3, seconds: 50, cpu_seconds: 48.6, stopped: 13}
training_hash: 9974a879ec37a63c17977708de45112aeed38c263a172d2fc9893a93bc6e9c84
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
