format: 1
dataset: electricity
model: latent_class
values: {classes: 10}
cv_cross_entropy: 0.9157838629774114
budget: {evals: 9, folds: 3, seconds: 104, cpu_seconds: 52.3, stopped: 0}
training_hash: c3ad5a4bc181c3bd27aabaafa00da6e47d707c41ebf79309fccbe8985090bebd
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 3
on_bounds: []
widened: []
