format: 1
dataset: cars_us
model: tuned_xgboost
values: {colsample_bylevel: 0.8978766619938301, colsample_bytree: 0.9491455426280164, contrasts: true,
  gamma: 0.0006595436424092399, learning_rate: 0.005722350177376682, max_bin: 280, max_depth: 3,
  min_child_weight: 10, reg_alpha: 0.13330887909792505, reg_lambda: 0.05064184256877215, subsample: 0.5345858785403225,
  n_estimators: 1801}
cv_cross_entropy: 0.9104941438215016
budget: {evals: 20, folds: 3, seconds: 246, cpu_seconds: 162.5, stopped: 12}
training_hash: cc11a1ba3e8b136ce31008d39ae81cd3040654db8cf932cb8197a899209fb531
held: {standardise: false, tree_method: hist, max_delta_step: null}
space: {learning_rate: {loguniform: [0.005, 0.3]}, max_depth: {loginteger: [1, 14]}, gamma: {
    loguniform: [0.0001, 10]}, min_child_weight: {loginteger: [1, 200]}, subsample: {uniform: [
      0.3, 1]}, colsample_bytree: {uniform: [0.2, 1]}, colsample_bylevel: {uniform: [0.3, 1]},
  reg_alpha: {loguniform: [0.0001, 30]}, reg_lambda: {loguniform: [0.001, 300]}, contrasts: {
    choice: [false, true]}, max_bin: {loginteger: [16, 512]}}
seed: 1
on_bounds: []
widened: []
