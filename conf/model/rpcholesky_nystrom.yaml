defaults: [/shared/nystrom@_here_, _self_]
name: rpcholesky_nystrom
landmarks: rpcholesky
