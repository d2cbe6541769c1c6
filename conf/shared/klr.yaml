# @package model
# A null takes its value from `presets`, or from the search when tune=true.
estimator: klrbench.NystromKLR
standardise: true
by_alternative: false # one kernel for each alternative, on the columns of dataset.utilities
kernel: rbf
gamma: null
l2: null
fix_last: false
tol: null
max_iter: 1000
presets:
  default: {l2: auto}
  lpmc: {gamma: 0.037, l2: 1.0e-6}
  nts: {gamma: 0.054, l2: 1.0e-6}
space:
  gamma: {loguniform: [1.0e-3, 1]}
  l2: {loguniform: [1.0e-8, 1.0e-2]} # the paper fixes it; set model.l2 to do so
