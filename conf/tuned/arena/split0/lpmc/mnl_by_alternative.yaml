format: 1
dataset: lpmc
model: mnl
values: {generic: false}
cv_cross_entropy: 0.7012262268885898
budget: {evals: 2, folds: 3, seconds: 13, cpu_seconds: 8.0, stopped: 0}
training_hash: d2eeec67f1b91f34e89ce5700ffa30e78d962fcd21f8ef9a034da30a0b5ad3e1
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
