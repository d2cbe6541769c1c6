name: mnl
estimator: klrbench.baselines.mnl.MNL
standardise: false # so that the coefficients are in the survey's units
by_alternative: true # the specification is dataset.utilities
max_iter: 1000
presets:
  default: {}
space: {}
