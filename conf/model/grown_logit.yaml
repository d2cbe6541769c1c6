# Not in the paper. A search grows the generic logit of the terms: see docs/guides/advice.md.
name: grown_logit
estimator: klrbench.logit.grown.GrownLogit
standardise: false
max_coefficients: null # of the whole logit; null is 100
columns: null # the terms and columns that changes may use; null is all
# To start from a logit of your own, write it here as in logit.yaml.
utility: null
parameters: null
scale: null
nests: null
random: null
correlated: false
n_draws: null
classes: null
membership: null
n_starts: null
max_iter: 1000
presets:
  default: {}
space: {}
