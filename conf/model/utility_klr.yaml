# Not in the paper. It takes dataset.terms, signs, money and nests, and has nothing to search.
name: utility_klr
estimator: klrbench.UtilityKLR
standardise: false
n_landmarks: null
cost_damping: auto # true, false, or auto: as much damping as the data show
random_tastes: null # true or false; null is true where dataset.panel is
known_wtp: null # {car time: [12, 2]}: an outside value of a trade-off, and its standard error
presets:
  default: {n_landmarks: 150}
space: {}
