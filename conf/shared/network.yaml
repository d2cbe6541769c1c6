# @package model
activation: tanh
learning_rate: adaptive
max_iter: 1000000
tol: 1.0e-3
alpha: null # the L2 penalty
hidden_layer_sizes: null
solver: null
learning_rate_init: null
batch_size: null
presets:
  default: {hidden_layer_sizes: 20, solver: lbfgs, learning_rate_init: 0.04, batch_size: auto,
    alpha: 10.0}
  lpmc: {hidden_layer_sizes: 51, solver: sgd, learning_rate_init: 0.041, batch_size: 1024,
    alpha: 1.0e-4}
  nts: {hidden_layer_sizes: 10, solver: lbfgs, learning_rate_init: 0.416, batch_size: 512,
    alpha: 1.0e-4}
space:
  hidden_layer_sizes: {integer: [10, 500]}
  solver: {choice: [lbfgs, sgd, adam]}
  learning_rate_init: {uniform: [1.0e-4, 1]}
  batch_size: {choice: [128, 256, 512, 1024]}
