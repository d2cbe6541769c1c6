defaults: [/shared/nystrom@_here_, _self_]
name: uniform_nystrom
landmarks: uniform
