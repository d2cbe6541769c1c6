name: svm
estimator: klrbench.rivals.svm.PairwiseSVM
standardise: true
one_vs_rest: false
cost: null
gamma: null
n_landmarks: null
presets:
  default: {cost: 1.0, n_landmarks: 500}
  lpmc: {cost: 6.391, gamma: 0.007, n_landmarks: 500}
  nts: {cost: 7.999, gamma: 0.008, n_landmarks: 1000}
space:
  cost: {loguniform: [0.1, 10]}
  gamma: {loguniform: [1.0e-3, 1]}
  n_landmarks: {choice: [500, 1000]}
