# Not in the paper. It needs the extra "arena".
defaults: [/shared/searched_trees@_here_, _self_]
name: catboost
estimator: klrbench.rivals.boosting.cat_boost.CatBoost
learning_rate: null
depth: null
border_count: null
l2_leaf_reg: null
random_strength: null
rsm: null
presets:
  default: &default {learning_rate: 0.06, depth: 6, l2_leaf_reg: 3.0, random_strength: 1.0, rsm: 1.0,
    border_count: 254}
start: *default
space:
  learning_rate: {loguniform: [0.02, 0.5]}
  depth: {integer: [1, 8]}
  border_count: {loginteger: [12, 254]}
  l2_leaf_reg: {loguniform: [0.3, 200]}
  random_strength: {loguniform: [0.05, 40]}
  rsm: {uniform: [0.05, 1]}
