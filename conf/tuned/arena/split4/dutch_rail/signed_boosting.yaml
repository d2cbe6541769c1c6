format: 1
dataset: dutch_rail
model: signed_boosting
values: {colsample_bytree: 0.31167250997515794, extra_trees: false, learning_rate: 0.018890443902164804,
  max_bin: 242, min_child_samples: 21, num_leaves: 126, reg_alpha: 0.0009111075590224255, reg_lambda: 0.029280940741372812,
  subsample: 0.8216423415768671, n_estimators: 3501}
cv_cross_entropy: 0.5907968832014764
budget: {evals: 20, folds: 3, seconds: 1584, cpu_seconds: 85.9, stopped: 12}
training_hash: 373153566428cfbe73ede0f5e5d67dd4038724c348542e6a45ad77a1759172bb
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 4
on_bounds: []
widened: [num_leaves]
