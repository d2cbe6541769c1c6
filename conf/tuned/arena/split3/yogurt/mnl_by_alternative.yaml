format: 1
dataset: yogurt
model: mnl
values: {generic: true}
cv_cross_entropy: 1.2303724915167027
budget: {evals: 2, folds: 3, seconds: 0, cpu_seconds: 0.2, stopped: 0}
training_hash: 0dd937b9567c21d607c194677e3c01c054578d260e8423a7bd41e40efb22d0cc
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 3
on_bounds: []
widened: []
