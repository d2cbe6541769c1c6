format: 1
dataset: nts_sample
model: signed_boosting
values: {colsample_bytree: 0.6661123469980845, extra_trees: true, learning_rate: 0.024542841327735373,
  max_bin: 73, min_child_samples: 6, num_leaves: 29, reg_alpha: 0.0036342466820086503, reg_lambda: 27.564586048293503,
  subsample: 0.9765490391414622, n_estimators: 1472}
cv_cross_entropy: 0.7449875659360808
budget: {evals: 20, folds: 3, seconds: 1616, cpu_seconds: 931.0, stopped: 16}
training_hash: 1c49861bd76299d30c96923b645ad3d0511129b495116760cd0ef83bc75cb4c3
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 1
on_bounds: []
widened: []
