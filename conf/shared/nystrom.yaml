# @package model
defaults: [/shared/klr@_here_, _self_]
n_landmarks: null
presets:
  default: {n_landmarks: 500}
  nts: {n_landmarks: 1000}
