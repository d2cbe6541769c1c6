format: 1
dataset: chicago
model: mnl
values: {generic: false}
cv_cross_entropy: 0.6954521750314604
budget: {evals: 2, folds: 3, seconds: 1, cpu_seconds: 0.6, stopped: 0}
training_hash: 7a10a0385e57a5433fad08c9642ee9e98854c608281a80c8a1d7a3988ae47d62
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
