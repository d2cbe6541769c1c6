format: 1
dataset: swissmetro
model: signed_boosting
values: {colsample_bytree: 0.4620938890689421, extra_trees: false, learning_rate: 0.04212299631663734,
  max_bin: 93, min_child_samples: 137, num_leaves: 50, reg_alpha: 1.0731826071526913, reg_lambda: 8.409014836980537,
  subsample: 0.40411258589345106, n_estimators: 726}
cv_cross_entropy: 0.6662406100088915
budget: {evals: 20, folds: 3, seconds: 287, cpu_seconds: 252.7, stopped: 12}
training_hash: 6a9b5790fb8010643c3b303f08e9b4fde29366a7ab43d839a19637d59d7ca27a
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 1
on_bounds: []
widened: []
