name: linear_svm
estimator: klrbench.rivals.svm.PairwiseSVM
standardise: true
one_vs_rest: false
cost: null
presets:
  default: {cost: 1.0}
  lpmc: {cost: 2.704}
  nts: {cost: 6.380}
space:
  cost: {loguniform: [0.1, 10]}
