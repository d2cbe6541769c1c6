defaults: [/shared/descent@_here_, _self_]
name: sgd
iterations: ${profile.sgd_epochs}
decay: [0.0, 0.3]
step_every: 10
beta1: 0.9
batch_size: 256
