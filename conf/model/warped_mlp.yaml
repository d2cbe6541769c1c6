defaults: [/shared/network@_here_, _self_]
name: warped_mlp
estimator: klrbench.baselines.warped_mlp.WarpedMLP
standardise: false
