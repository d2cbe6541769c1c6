format: 1
dataset: survey
model: signed_boosting
values: {learning_rate: 0.039000360483534904, num_leaves: 32, max_bin: 443, min_child_samples: 99,
  subsample: 0.6995086950246248, colsample_bytree: 0.735054429419868, reg_alpha: 0.0013694493385305792,
  reg_lambda: 6.443940149772545e-06, extra_trees: false, n_estimators: 352}
cv_cross_entropy: 0.6851248187720623
budget: {evals: 20, folds: 3, seconds: 18, cpu_seconds: 17.6, stopped: 14}
training_hash: 91765fdc3961817e707dde50bf0c113e468944b102ca1f624c6804c54c1993fa
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: [reg_lambda]
widened: [reg_lambda, reg_lambda]
