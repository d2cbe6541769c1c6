format: 1
dataset: yogurt
model: mnl
values: {generic: true}
cv_cross_entropy: 1.1100228620696972
budget: {evals: 2, folds: 3, seconds: 0, cpu_seconds: 0.2, stopped: 0}
training_hash: ae8c4094101fdb6cdb8ef727e1648cc432c83d40e93cad64da6e619a5de50c1a
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 1
on_bounds: []
widened: []
