format: 1
dataset: survey
model: signed_boosting
values: {colsample_bytree: 0.6603026109052802, extra_trees: false, learning_rate: 0.03083869398611828,
  max_bin: 351, min_child_samples: 55, num_leaves: 3, reg_alpha: 0.03867910786872607, reg_lambda: 0.09423207932931013,
  subsample: 0.6008595174409841, n_estimators: 993}
cv_cross_entropy: 0.7541267145629588
budget: {evals: 20, folds: 3, seconds: 83, cpu_seconds: 47.7, stopped: 14}
training_hash: 8663c2517e0b25f223443cb7b51bf8984c1faf74132fcc480827fd8c58440354
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
