format: 1
dataset: optima
model: mnl
values: {generic: false}
cv_cross_entropy: 0.5216724767343641
budget: {evals: 2, folds: 3, seconds: 8, cpu_seconds: 0.1, stopped: 0}
training_hash: 64001d26d1623de42fca89aaa114b78d412b5a632685a99d14d42cfbd8039005
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
