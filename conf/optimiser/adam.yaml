defaults: [/shared/descent@_here_, _self_]
name: adam
beta1: 0.9
beta2: 0.999
epsilon: 1.0e-8
