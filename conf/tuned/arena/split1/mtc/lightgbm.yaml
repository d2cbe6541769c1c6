format: 1
dataset: mtc
model: lightgbm
values: {colsample_bytree: 0.8322814638291354, contrasts: false, extra_trees: true, learning_rate: 0.025451787100386286,
  max_bin: 414, min_child_samples: 109, num_leaves: 7, reg_alpha: 0.0003198711891204883, reg_lambda: 25.334825013135116,
  subsample: 0.9344489029519455, n_estimators: 579}
cv_cross_entropy: 0.6597901625328805
budget: {evals: 20, folds: 3, seconds: 167, cpu_seconds: 78.3, stopped: 12}
training_hash: 190ca1c4b29a4459054f4748277e2f43074633041cdd30d6c91d0109ead58c45
held: {standardise: false, subsample_freq: 1}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {
    loginteger: [2, 128]}, max_bin: {loginteger: [16, 512]}, min_child_samples: {loginteger: [
      1, 400]}, subsample: {uniform: [0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {
    loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [
      false, true]}}
seed: 1
on_bounds: []
widened: []
