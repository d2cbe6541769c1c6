format: 1
dataset: optima
model: mnl
values: {generic: false}
cv_cross_entropy: 0.5343582742013017
budget: {evals: 2, folds: 3, seconds: 4, cpu_seconds: 0.1, stopped: 0}
training_hash: 20d8ee9d26ce7ddfb9ee073e28b0e4eb0b7e4de0d2b8287199164f6d16adfae0
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: []
