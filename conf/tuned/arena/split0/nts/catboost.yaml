format: 1
dataset: nts
model: catboost
values: {border_count: 91, depth: 4, l2_leaf_reg: 14.28803215923833, learning_rate: 0.05429958761370627,
  random_strength: 0.08468810812927068, rsm: 0.5954539610723355, n_estimators: 1017}
cv_cross_entropy: 0.7301045387285324
budget: {evals: 20, folds: 3, seconds: 1037, cpu_seconds: 786.7, stopped: 14}
training_hash: 012ed8ae0385f3e8910262275b2c13dc5a2dd70740e3c13c48b56b5449accb75
held: {standardise: false, contrasts: null}
space: {learning_rate: {loguniform: [0.02, 0.5]}, depth: {integer: [1, 8]}, border_count: {
    loginteger: [12, 254]}, l2_leaf_reg: {loguniform: [0.3, 200]}, random_strength: {loguniform: [
      0.05, 40]}, rsm: {uniform: [0.05, 1]}}
seed: 0
on_bounds: []
widened: []
