format: 1
dataset: cars_us
model: signed_boosting
values: {colsample_bytree: 0.9914063490332383, extra_trees: false, learning_rate: 0.24370211452350107,
  max_bin: 60, min_child_samples: 1, num_leaves: 111, reg_alpha: 27.77940005928824, reg_lambda: 250.6827508911897,
  subsample: 0.3399587687461602, n_estimators: 149}
cv_cross_entropy: 0.8396020586355301
budget: {evals: 20, folds: 3, seconds: 22, cpu_seconds: 13.8, stopped: 13}
training_hash: 682138f8a143120dd4ab5091ac8bc2b2b38283d8bcbe04164745e9243a6493d3
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: [reg_alpha, reg_lambda]
