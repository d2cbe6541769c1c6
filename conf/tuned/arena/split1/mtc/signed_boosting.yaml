format: 1
dataset: mtc
model: signed_boosting
values: {colsample_bytree: 0.7938502202383962, extra_trees: true, learning_rate: 0.011186212365323875,
  max_bin: 280, min_child_samples: 9, num_leaves: 13, reg_alpha: 0.13330887909792505, reg_lambda: 0.05064184256877215,
  subsample: 0.5345858785403225, n_estimators: 2226}
cv_cross_entropy: 0.6516268049405208
budget: {evals: 20, folds: 3, seconds: 245, cpu_seconds: 242.6, stopped: 14}
training_hash: 190ca1c4b29a4459054f4748277e2f43074633041cdd30d6c91d0109ead58c45
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 1
on_bounds: []
widened: []
