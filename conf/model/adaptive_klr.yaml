# Not in the paper. It chooses its own settings, so there is nothing to search.
name: adaptive_klr
estimator: klrbench.AdaptiveKLR
standardise: false
n_landmarks: null
contrasts: true # also give it the differences and ratios of dataset.terms between alternatives
steps: true # false: no step kernel
warps: learned # learned, fixed or none
metric: full # full, diagonal or isotropic
n_views: null
presets:
  default: {n_landmarks: 500}
space: {}
