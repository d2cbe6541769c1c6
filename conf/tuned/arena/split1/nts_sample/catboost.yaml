format: 1
dataset: nts_sample
model: catboost
values: {border_count: 187, depth: 5, l2_leaf_reg: 12.789498868399853, learning_rate: 0.03142736488066436,
  random_strength: 0.48508776930018677, rsm: 0.22269094989847127, n_estimators: 1051}
cv_cross_entropy: 0.7423445339673179
budget: {evals: 20, folds: 3, seconds: 233, cpu_seconds: 142.9, stopped: 13}
training_hash: 1c49861bd76299d30c96923b645ad3d0511129b495116760cd0ef83bc75cb4c3
held: {standardise: false, contrasts: null}
space: {learning_rate: {loguniform: [0.02, 0.5]}, depth: {integer: [1, 8]}, border_count: {
    loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3, 200]}, random_strength: {loguniform: [
      0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 1
on_bounds: []
widened: []
