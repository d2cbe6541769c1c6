format: 1
dataset: swissmetro
model: mnl
values: {generic: true}
cv_cross_entropy: 0.7139377159937031
budget: {evals: 2, folds: 3, seconds: 4, cpu_seconds: 0.4, stopped: 0}
training_hash: f1930010ce42e9a7abf2d82d5197dc446338b2e80c0e706ae18421d9071762f8
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 4
on_bounds: []
widened: []
