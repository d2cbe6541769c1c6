defaults: [/shared/nystrom@_here_, _self_]
name: kmeans_nystrom
landmarks: kmeans
