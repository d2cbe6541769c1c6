defaults: [/shared/descent@_here_, _self_]
name: momentum
beta1: 0.9
