# Not in the paper. It takes dataset.terms, signs, money and nests, and has nothing to search.
name: utility_klr
estimator: klrbench.UtilityKLR
standardise: false
n_landmarks: null
cost_damping: auto # true, false, or auto: money is linear unless the data clearly reject that
presets:
  default: {n_landmarks: 150}
space: {}
