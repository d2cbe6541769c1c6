format: 1
dataset: yogurt
model: mnl
values: {generic: false}
cv_cross_entropy: 1.2560362188466652
budget: {evals: 2, folds: 3, seconds: 0, cpu_seconds: 0.1, stopped: 0}
training_hash: c33be25298c0972e2b6d3816014211eb107ce97e2aea0c1c27f9cf4924dc41e7
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 4
on_bounds: []
widened: []
