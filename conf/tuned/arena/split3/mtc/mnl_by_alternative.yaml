format: 1
dataset: mtc
model: mnl
values: {generic: false}
cv_cross_entropy: 0.7064436332543781
budget: {evals: 2, folds: 3, seconds: 2, cpu_seconds: 1.0, stopped: 0}
training_hash: 59fdefb6c82c728db3fda356a6a0876264590270d91fde5839a21ea0d87f71a9
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 3
on_bounds: []
widened: []
