format: 1
dataset: optima
model: mnl
values: {generic: false}
cv_cross_entropy: 0.5608995936861071
budget: {evals: 2, folds: 3, seconds: 0, cpu_seconds: 0.2, stopped: 0}
training_hash: dae02786b935ac56d22f9b414efed03fdc5a7586cba20261672d9d040c0dacc8
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 1
on_bounds: []
widened: []
