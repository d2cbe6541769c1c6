format: 1
dataset: survey
model: latent_class
values: {classes: 1}
cv_cross_entropy: 0.6763449143760244
budget: {evals: 9, folds: 3, seconds: 8, cpu_seconds: 3.8, stopped: 7}
training_hash: 91d0ebfd11c5b6bf961557b1001c0a22cbe462194d58418ed0f8783596a801a4
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
