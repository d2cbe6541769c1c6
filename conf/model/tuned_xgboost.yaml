# XGBoost under our own search: the paper's space plus the learning rate. Each fold stops when its
# validation loss does, and the final fit takes the folds' mean number of rounds.
defaults: [/shared/boosting@_here_, _self_]
name: tuned_xgboost
always_tuned: true
presets:
  default: {n_estimators: 6000}
space:
  learning_rate: {loguniform: [0.02, 0.3]}
