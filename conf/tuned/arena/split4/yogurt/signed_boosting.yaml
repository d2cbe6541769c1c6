format: 1
dataset: yogurt
model: signed_boosting
values: {colsample_bytree: 0.9694003896436907, extra_trees: false, learning_rate: 0.1740165973405033,
  max_bin: 32, min_child_samples: 6, num_leaves: 108, reg_alpha: 0.0006297524735984079, reg_lambda: 11.147806193407618,
  subsample: 0.3034253177401337, n_estimators: 29}
cv_cross_entropy: 1.2093355527336078
budget: {evals: 20, folds: 3, seconds: 3, cpu_seconds: 3.0, stopped: 12}
training_hash: c33be25298c0972e2b6d3816014211eb107ce97e2aea0c1c27f9cf4924dc41e7
held: {standardise: false, monotone_constraints_method: intermediate, subsample_freq: 1}
space: {learning_rate: {loguniform: [0.01, 0.3]}, num_leaves: {loginteger: [2, 128]}, max_bin: {
    loginteger: [16, 512]}, min_child_samples: {loginteger: [1, 400]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.15, 1]}, reg_alpha: {loguniform: [0.0001, 30]},
  reg_lambda: {loguniform: [0.001, 300]}, extra_trees: {choice: [false, true]}}
seed: 4
on_bounds: []
widened: [subsample]
