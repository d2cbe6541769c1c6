# Your own survey. docs/reference/survey.md explains each option.
defaults: [/shared/survey@_here_, _self_]
name: file
loader: klrbench.survey.own_file.load
spec: null # a YAML file of these options
