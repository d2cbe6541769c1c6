format: 1
dataset: optima
model: mnl
values: {generic: false}
cv_cross_entropy: 0.552336785448194
budget: {evals: 2, folds: 3, seconds: 4, cpu_seconds: 0.1, stopped: 0}
training_hash: ec913884aa85157e5436a6620bb0803b2beb027c0c60a0f5d90c18088f3d990e
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 4
on_bounds: []
widened: []
