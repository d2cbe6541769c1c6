# @package model
estimator: klrbench.rivals.trees.Boosting
standardise: true
tree_method: hist
learning_rate: null
max_depth: null
gamma: null
min_child_weight: null
max_delta_step: null
subsample: null
colsample_bytree: null
colsample_bylevel: null
reg_alpha: null
reg_lambda: null
n_estimators: null
