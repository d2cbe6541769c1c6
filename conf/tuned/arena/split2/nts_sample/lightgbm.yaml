format: 1
dataset: nts_sample
model: lightgbm
values: {colsample_bytree: 0.885913609386836, extra_trees: false, learning_rate: 0.01459620383824544,
  max_bin: 41, min_child_samples: 1, num_leaves: 3, reg_alpha: 0.000606665550546548, reg_lambda: 0.011967159832863136,
  subsample: 0.38897672939551836, n_estimators: 1583}
cv_cross_entropy: 0.7335086116877224
budget: {evals: 20, folds: 3, seconds: 598, cpu_seconds: 346.6, stopped: 12}
training_hash: 843704172af1eba70634e03128b600d0372ee0a44d966045767829b459ee26df
held: {standardise: false, contrasts: null, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: []
