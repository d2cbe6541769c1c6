# Not in the paper. Each class has its own constants, and one coefficient for each of dataset.terms.
name: latent_class
estimator: klrbench.LatentClassLogit
standardise: false
by_alternative: true
classes: null # tune=true chooses it, by the likelihood of held-out people
membership: null # a person's columns that explain the class, and then enter no utility
n_starts: null # null is 32, and then up to 128 until three have reached the best
constants: null # false: no alternative-specific constants
reference: null # the alternative whose constant is zero; null is the first
max_iter: 1000
presets:
  default: {classes: 2}
space:
  classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}
