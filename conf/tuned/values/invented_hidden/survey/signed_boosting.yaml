format: 1
dataset: survey
model: signed_boosting
values: {colsample_bytree: 0.3487573868820981, extra_trees: false, learning_rate: 0.017818322937151652,
  max_bin: 322, min_child_samples: 1, num_leaves: 4, reg_alpha: 0.021387975850713774, reg_lambda: 0.32714449968944487,
  subsample: 0.5480727796258691, n_estimators: 2123}
cv_cross_entropy: 0.8581248460017528
budget: {evals: 20, folds: 3, seconds: 42, cpu_seconds: 41.3, stopped: 15}
training_hash: 077940cf4880055356706a480749a79bf64d0f2b80a95c06560081e7446f518b
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
