format: 1
dataset: mtc
model: mnl
values: {generic: true}
cv_cross_entropy: 0.689741236565632
budget: {evals: 2, folds: 3, seconds: 1, cpu_seconds: 0.7, stopped: 0}
training_hash: 751e70b731c3f08e5474e69098f42286b73d8774d92fff24bf7139d5c3ad9fd1
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: []
