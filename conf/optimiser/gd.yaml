defaults: [/shared/descent@_here_, _self_]
name: gd
