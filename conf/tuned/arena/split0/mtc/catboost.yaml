format: 1
dataset: mtc
model: catboost
values: {contrasts: true, learning_rate: 0.06, depth: 6, border_count: 254, l2_leaf_reg: 3.0,
  random_strength: 1.0, rsm: 1.0, n_estimators: 170}
cv_cross_entropy: 0.6610625099123125
budget: {evals: 20, folds: 3, seconds: 539, cpu_seconds: 312.6, stopped: 16}
training_hash: 7ee6db3e22a00aad0eace57c98962e0d4704de9868b5efa2f5bdf1cc8b0808c9
held: {standardise: false}
space: {contrasts: {choice: [false, true]}, learning_rate: {loguniform: [0.02, 0.5]}, depth: {
    integer: [1, 8]}, border_count: {loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3,
      200]}, random_strength: {loguniform: [0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 0
on_bounds: []
widened: [border_count]
