format: 1
dataset: mtc
model: mnl
values: {generic: false}
cv_cross_entropy: 0.7225728002143103
budget: {evals: 2, folds: 3, seconds: 2, cpu_seconds: 1.0, stopped: 0}
training_hash: 190ca1c4b29a4459054f4748277e2f43074633041cdd30d6c91d0109ead58c45
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 1
on_bounds: []
widened: []
