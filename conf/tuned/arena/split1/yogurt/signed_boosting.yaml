format: 1
dataset: yogurt
model: signed_boosting
values: {colsample_bytree: 0.5446706723608209, extra_trees: false, learning_rate: 0.029806628760772256,
  max_bin: 48, min_child_samples: 16, num_leaves: 46, reg_alpha: 0.002780284179838979, reg_lambda: 0.9974775785359336,
  subsample: 0.4492266762027265, n_estimators: 195}
cv_cross_entropy: 1.0705875675936247
budget: {evals: 20, folds: 3, seconds: 19, cpu_seconds: 13.1, stopped: 13}
training_hash: ae8c4094101fdb6cdb8ef727e1648cc432c83d40e93cad64da6e619a5de50c1a
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 1
on_bounds: []
widened: []
