defaults: [/shared/network@_here_, _self_]
name: mlp
estimator: sklearn.neural_network.MLPClassifier
standardise: true
