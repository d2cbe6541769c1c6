format: 1
dataset: dutch_rail
model: latent_class
values: {classes: 6}
cv_cross_entropy: 0.4942554727796528
budget: {evals: 9, folds: 3, seconds: 42, cpu_seconds: 20.9, stopped: 2}
training_hash: 4f42185b440871e9a7891b607dab77f5fb6dbbc7050203f7c4b9e0849c968eb5
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 2
on_bounds: []
widened: []
