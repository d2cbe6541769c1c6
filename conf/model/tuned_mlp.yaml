# The paper's network under our own search, which adds the penalty and the activation. It keeps to
# the solver that the paper chose for LPMC.
name: tuned_mlp
estimator: sklearn.neural_network.MLPClassifier
standardise: true
always_tuned: true
solver: sgd
learning_rate: adaptive
batch_size: auto
tol: 1.0e-3
n_iter_no_change: 5
max_iter: 500
hidden_layer_sizes: null
activation: null
alpha: null # the L2 penalty
learning_rate_init: null
presets:
  default: {}
start: {hidden_layer_sizes: 50, activation: relu, alpha: 0.3, learning_rate_init: 0.04}
space:
  hidden_layer_sizes: {loginteger: [4, 256]}
  activation: {choice: [relu, tanh]}
  alpha: {loguniform: [3.0e-3, 30]}
  learning_rate_init: {loguniform: [3.0e-3, 0.3]}
