format: 1
dataset: mtc
model: signed_boosting
values: {colsample_bytree: 0.521924908520884, extra_trees: false, learning_rate: 0.017971617963648927,
  max_bin: 40, min_child_samples: 4, num_leaves: 13, reg_alpha: 0.0002339717822887986, reg_lambda: 3.576029512079507,
  subsample: 0.8960345647141398, n_estimators: 1400}
cv_cross_entropy: 0.6592502481800734
budget: {evals: 20, folds: 3, seconds: 273, cpu_seconds: 270.9, stopped: 12}
training_hash: ad6348ee0110c03ea866bb94e1d4bddaa37ca55ef762d37943e649cc228fdd81
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 4
on_bounds: []
widened: []
