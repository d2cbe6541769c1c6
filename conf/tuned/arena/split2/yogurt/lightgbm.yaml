format: 1
dataset: yogurt
model: lightgbm
values: {colsample_bytree: 0.6487679413221387, contrasts: false, extra_trees: true, learning_rate: 0.05047190809296913,
  max_bin: 324, min_child_samples: 15, num_leaves: 16, reg_alpha: 0.0002110777704498446, reg_lambda: 1.4675466484943658,
  subsample: 0.48225894744135556, n_estimators: 98}
cv_cross_entropy: 1.0620232511240844
budget: {evals: 20, folds: 3, seconds: 5, cpu_seconds: 3.7, stopped: 17}
training_hash: 9961847c45715a4a6810ac583598ddaaa5cc109b7089ccc57a0c1b8fe0497592
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 2
on_bounds: []
widened: []
