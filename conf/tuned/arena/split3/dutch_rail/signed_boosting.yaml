format: 1
dataset: dutch_rail
model: signed_boosting
values: {colsample_bytree: 0.5126162972422869, extra_trees: false, learning_rate: 0.1326857850251181,
  max_bin: 111, min_child_samples: 7, num_leaves: 13, reg_alpha: 0.02039493787321332, reg_lambda: 2.856822983308183,
  subsample: 0.7889041819318945, n_estimators: 186}
cv_cross_entropy: 0.5920836464043175
budget: {evals: 20, folds: 3, seconds: 31, cpu_seconds: 30.4, stopped: 15}
training_hash: 8a431b2c92136a7cdcf31e0b8cf56b3d1c6319fb357613bf7628e15f7144687d
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 3
on_bounds: []
widened: []
