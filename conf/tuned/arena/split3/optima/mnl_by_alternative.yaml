format: 1
dataset: optima
model: mnl
values: {generic: false}
cv_cross_entropy: 0.5783159564168638
budget: {evals: 2, folds: 3, seconds: 3, cpu_seconds: 0.1, stopped: 0}
training_hash: 2174d368ddf1d269584519fa47c2b8921f78d602fdd6bc9d10f8c40c14cce433
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 3
on_bounds: []
widened: []
