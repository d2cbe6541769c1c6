format: 1
dataset: swissmetro
model: mnl
values: {generic: true}
cv_cross_entropy: 0.6986812782314823
budget: {evals: 2, folds: 3, seconds: 4, cpu_seconds: 0.3, stopped: 0}
training_hash: 5e36923110c06635dc15032afdc3e26d9e637ca487d60f9af148b7818c8765f2
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
