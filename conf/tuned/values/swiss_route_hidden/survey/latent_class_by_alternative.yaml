format: 1
dataset: survey
model: latent_class
values: {classes: 3}
cv_cross_entropy: 0.6737454850431837
budget: {evals: 9, folds: 3, seconds: 7, cpu_seconds: 6.9, stopped: 6}
training_hash: 91765fdc3961817e707dde50bf0c113e468944b102ca1f624c6804c54c1993fa
held: {standardise: false, by_alternative: true, membership: null, n_starts: null, constants: null,
  reference: null, max_iter: 1000}
space: {classes: {choice: [1, 2, 3, 4, 5, 6, 8, 10, 12]}}
seed: 0
on_bounds: []
widened: []
