format: 1
dataset: optima
model: signed_boosting
values: {colsample_bytree: 0.511151615989018, extra_trees: false, learning_rate: 0.030109592903177034,
  max_bin: 158, min_child_samples: 19, num_leaves: 27, reg_alpha: 0.03408842274870068, reg_lambda: 1.1156360777695844,
  subsample: 0.8218090099540654, n_estimators: 367}
cv_cross_entropy: 0.4854059312257808
budget: {evals: 20, folds: 3, seconds: 91, cpu_seconds: 89.4, stopped: 14}
training_hash: dae02786b935ac56d22f9b414efed03fdc5a7586cba20261672d9d040c0dacc8
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 1
on_bounds: []
widened: []
