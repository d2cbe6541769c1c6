defaults: [/shared/nystrom@_here_, _self_]
name: rls_nystrom
landmarks: rls
