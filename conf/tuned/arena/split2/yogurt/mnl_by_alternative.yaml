format: 1
dataset: yogurt
model: mnl
values: {generic: true}
cv_cross_entropy: 1.0876401349900133
budget: {evals: 2, folds: 3, seconds: 0, cpu_seconds: 0.1, stopped: 0}
training_hash: 9961847c45715a4a6810ac583598ddaaa5cc109b7089ccc57a0c1b8fe0497592
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 2
on_bounds: []
widened: []
