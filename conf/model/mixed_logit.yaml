# Not in the paper. Each of dataset.terms has one coefficient. With dataset.panel it is drawn once
# for each person, and otherwise for each row.
name: mixed_logit
estimator: klrbench.MixedLogit
standardise: false
by_alternative: true
random: null # {time: lognormal, constants: normal}; docs/methods/mixtures.md gives the default
correlated: false
n_draws: null # for each person; null is as many as bring the simulation error under 0.5
constants: null # false: no alternative-specific constants
reference: null # the alternative whose constant is zero; null is the first
max_iter: 1000
presets:
  default: {}
space: {}
