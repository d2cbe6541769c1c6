format: 1
dataset: yogurt
model: mnl
values: {generic: true}
cv_cross_entropy: 1.2223062416782642
budget: {evals: 2, folds: 3, seconds: 0, cpu_seconds: 0.1, stopped: 0}
training_hash: cded3244116851b996645389a6aeda6e27943c8c8737be3afa7ca9c928677f38
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
