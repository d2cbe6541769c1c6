format: 1
dataset: cars_us
model: latent_class
values: {classes: 2}
cv_cross_entropy: 0.8929206478192601
budget: {evals: 9, folds: 3, seconds: 40, cpu_seconds: 34.2, stopped: 5}
training_hash: cc11a1ba3e8b136ce31008d39ae81cd3040654db8cf932cb8197a899209fb531
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 1
on_bounds: []
widened: []
