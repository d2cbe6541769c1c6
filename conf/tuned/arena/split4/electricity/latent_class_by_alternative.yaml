format: 1
dataset: electricity
model: latent_class
values: {classes: 12}
cv_cross_entropy: 0.9361049365623743
budget: {evals: 9, folds: 3, seconds: 107, cpu_seconds: 53.2, stopped: 0}
training_hash: 020895e1b4d38495af5f6d69d2b3e666117c9ba3f5a7b0943b5058d928f76518
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 4
on_bounds: []
widened: []
