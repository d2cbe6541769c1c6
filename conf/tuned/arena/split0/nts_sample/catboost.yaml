format: 1
dataset: nts_sample
model: catboost
values: {border_count: 91, depth: 4, l2_leaf_reg: 14.28803215923833, learning_rate: 0.05429958761370626,
  random_strength: 0.08468810812927068, rsm: 0.5954539610723355, n_estimators: 668}
cv_cross_entropy: 0.7378376490965426
budget: {evals: 20, folds: 3, seconds: 166, cpu_seconds: 164.7, stopped: 12}
training_hash: 5d794fbe309d57cfaa1d0c6a0adfcc28ac86888f14c011d1d0d82ffd96f10097
held: {standardise: false, contrasts: null}
space: {learning_rate: {loguniform: [0.02, 0.5]}, depth: {integer: [1, 8]}, border_count: {
    loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3, 200]}, random_strength: {loguniform: [
      0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 0
on_bounds: []
widened: []
