format: 1
dataset: survey
model: latent_class
values: {classes: 1}
cv_cross_entropy: 0.7261223510091751
budget: {evals: 4, folds: 3, seconds: 40, cpu_seconds: 39.5, stopped: 2}
training_hash: dfc9e0c5123cee56a21be10c4badf36e2d83bd47c7792cd9bf062d39e85e83a3
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4]}}
seed: 0
on_bounds: []
widened: []
