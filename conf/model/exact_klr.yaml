defaults: [/shared/klr@_here_, _self_]
name: exact_klr
estimator: klrbench.klr.exact.ExactKLR
