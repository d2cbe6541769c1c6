format: 1
dataset: survey
model: latent_class
values: {classes: 2}
cv_cross_entropy: 0.7521548536251998
budget: {evals: 4, folds: 3, seconds: 12, cpu_seconds: 11.8, stopped: 1}
training_hash: 8663c2517e0b25f223443cb7b51bf8984c1faf74132fcc480827fd8c58440354
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4]}}
seed: 0
on_bounds: []
widened: []
