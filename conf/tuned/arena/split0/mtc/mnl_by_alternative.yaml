format: 1
dataset: mtc
model: mnl
values: {generic: false}
cv_cross_entropy: 0.7057035535786831
budget: {evals: 2, folds: 3, seconds: 2, cpu_seconds: 1.0, stopped: 0}
training_hash: 7ee6db3e22a00aad0eace57c98962e0d4704de9868b5efa2f5bdf1cc8b0808c9
held: {standardise: false, by_alternative: true, constants: null, reference: null, max_iter: 1000}
space: {generic: {choice: [false, true]}}
seed: 0
on_bounds: []
widened: []
