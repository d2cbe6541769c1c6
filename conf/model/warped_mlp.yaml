defaults: [/shared/network@_here_, _self_]
name: warped_mlp
estimator: klrbench.rivals.warped_mlp.WarpedMLP
standardise: false
