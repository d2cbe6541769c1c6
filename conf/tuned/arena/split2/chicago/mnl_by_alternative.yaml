format: 1
dataset: chicago
model: mnl
values: {generic: false}
cv_cross_entropy: 0.6982431144352398
budget: {evals: 2, folds: 3, seconds: 7, cpu_seconds: 0.4, stopped: 0}
training_hash: e96084d1204c60f7b88260a1cfd81c7a35524bf56080603f7d9e9f56a8844054
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: []
