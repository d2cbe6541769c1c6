format: 1
dataset: swissmetro
model: mnl
values: {generic: true}
cv_cross_entropy: 0.7116109007969101
budget: {evals: 2, folds: 3, seconds: 0, cpu_seconds: 0.3, stopped: 0}
training_hash: 6a9b5790fb8010643c3b303f08e9b4fde29366a7ab43d839a19637d59d7ca27a
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 1
on_bounds: []
widened: []
