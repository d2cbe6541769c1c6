format: 1
dataset: survey
model: latent_class
values: {classes: 1}
cv_cross_entropy: 0.7550692796717967
budget: {evals: 4, folds: 3, seconds: 26, cpu_seconds: 25.8, stopped: 2}
training_hash: a13a38ddb025c2686bcf343253b0a534be28a8bc0b53d45a02d042d2df524210
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4]}}
seed: 0
on_bounds: []
widened: []
