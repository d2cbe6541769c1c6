format: 1
dataset: mtc
model: lightgbm
values: {colsample_bytree: 0.3487573868820981, contrasts: false, extra_trees: false, learning_rate: 0.017818322937151652,
  max_bin: 322, min_child_samples: 1, num_leaves: 4, reg_alpha: 0.021387975850713774, reg_lambda: 0.32714449968944487,
  subsample: 0.5480727796258691, n_estimators: 311}
cv_cross_entropy: 0.6600572830140207
budget: {evals: 20, folds: 3, seconds: 62, cpu_seconds: 37.1, stopped: 13}
training_hash: 7ee6db3e22a00aad0eace57c98962e0d4704de9868b5efa2f5bdf1cc8b0808c9
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 0
on_bounds: []
widened: []
