format: 1
dataset: electricity
model: signed_boosting
values: {colsample_bytree: 0.848416547840174, extra_trees: false, learning_rate: 0.05030080961827908,
  max_bin: 41, min_child_samples: 389, num_leaves: 8, reg_alpha: 0.3112947519046017, reg_lambda: 3.463806004112599,
  subsample: 0.4056270692325349, n_estimators: 189}
cv_cross_entropy: 1.1579404823342059
budget: {evals: 20, folds: 3, seconds: 43, cpu_seconds: 42.1, stopped: 12}
training_hash: c3ad5a4bc181c3bd27aabaafa00da6e47d707c41ebf79309fccbe8985090bebd
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 3
on_bounds: []
widened: [min_child_samples]
