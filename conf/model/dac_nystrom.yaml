defaults: [/shared/nystrom@_here_, _self_]
name: dac_nystrom
landmarks: dac
