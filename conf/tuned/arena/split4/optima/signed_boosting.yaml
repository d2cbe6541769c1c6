format: 1
dataset: optima
model: signed_boosting
values: {colsample_bytree: 0.5044592220635992, extra_trees: false, learning_rate: 0.011644452510700702,
  max_bin: 168, min_child_samples: 3, num_leaves: 20, reg_alpha: 0.13883606135901916, reg_lambda: 2.392676008140733,
  subsample: 0.4060903472754331, n_estimators: 1409}
cv_cross_entropy: 0.4999248279581283
budget: {evals: 20, folds: 3, seconds: 80, cpu_seconds: 79.3, stopped: 13}
training_hash: ec913884aa85157e5436a6620bb0803b2beb027c0c60a0f5d90c18088f3d990e
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 4
on_bounds: []
widened: []
