format: 1
dataset: chicago
model: mnl
values: {generic: false}
cv_cross_entropy: 0.6956262242746417
budget: {evals: 2, folds: 3, seconds: 9, cpu_seconds: 0.5, stopped: 0}
training_hash: 6a92cf62abc5dab2f73be128d86ac846549e449c626eb7cade656ae30c6db22a
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 1
on_bounds: []
widened: []
