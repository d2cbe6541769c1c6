# Not in the paper. You write the utilities: see docs/guides/writing.md.
name: logit
estimator: klrbench.logit.written.WrittenLogit
standardise: false
utility: null # {"*": b_time * time + b_cost * cost / income, car: asc_car}
parameters: null # [asc_car, b_time, b_cost], or {b_time: 0, b_cost: {fixed: -1}}
scale: null # a formula that multiplies every utility
nests: null # {public: [bus, fast], fast: [air, rail]}; null is dataset.nests
random: null # {b_time: lognormal}; also normal, uniform and triangular
correlated: false
n_draws: null # for each person; null is as many as the estimates need
classes: null # a number of latent classes
membership: null # a person's columns that explain the class
n_starts: null # for the classes; null is 32, and then up to 128 until three have reached the best
max_iter: 1000
presets:
  default: {}
space: {}
