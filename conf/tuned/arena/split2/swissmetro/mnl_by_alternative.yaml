format: 1
dataset: swissmetro
model: mnl
values: {generic: true}
cv_cross_entropy: 0.7007896490613431
budget: {evals: 2, folds: 3, seconds: 3, cpu_seconds: 0.3, stopped: 0}
training_hash: 868c5bb639263539906af75eb5f6dcbc359d438fea78251802a677c111a0a908
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: []
