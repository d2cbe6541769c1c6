name: rf
estimator: klrbench.rivals.trees.Forest
standardise: true
n_estimators: null
max_features: null
max_depth: null
min_samples_leaf: null
min_samples_split: null
criterion: null
presets:
  default: {n_estimators: 200, max_features: 0.5, max_depth: 10, min_samples_leaf: 10,
    min_samples_split: 10, criterion: entropy}
  lpmc: {n_estimators: 180, max_features: 16, max_depth: 10, min_samples_leaf: 11,
    min_samples_split: 14, criterion: entropy}
  nts: {n_estimators: 153, max_features: 8, max_depth: 10, min_samples_leaf: 3,
    min_samples_split: 15, criterion: entropy}
space:
  n_estimators: {integer: [1, 200]}
  max_features: {integer: [2, n_features]}
  max_depth: {integer: [3, 10]}
  min_samples_leaf: {integer: [1, 20]}
  min_samples_split: {integer: [2, 20]}
  criterion: {choice: [gini, entropy]}
