name: mnl
estimator: klrbench.logit.MNL
standardise: false # so that the coefficients are in the survey's units
by_alternative: true # the specification is dataset.terms or dataset.utilities
generic: null # true, or a list of terms: one coefficient for each, in all alternatives
constants: null # false: no alternative-specific constants
reference: null # the alternative whose constant is zero; null is the first
engine: null # native or biogeme; null is Biogeme on LPMC and NTS, as in the paper
max_iter: 1000
presets:
  default: {}
space:
  generic: {choice: [false, true]}
