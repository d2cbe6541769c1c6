format: 1
dataset: mtc
model: mnl
values: {generic: false}
cv_cross_entropy: 0.6923356801947028
budget: {evals: 2, folds: 3, seconds: 9, cpu_seconds: 0.8, stopped: 0}
training_hash: ad6348ee0110c03ea866bb94e1d4bddaa37ca55ef762d37943e649cc228fdd81
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 4
on_bounds: []
widened: []
