# Your own survey. docs/own-data.md explains each option.
defaults: [/shared/survey@_here_, _self_]
name: file
loader: klrbench.survey.own_file.load
spec: null # a YAML file of these options
