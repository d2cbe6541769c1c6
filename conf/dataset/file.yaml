# Your own survey. docs/own-data.md explains each option.
defaults: [/shared/dataset@_here_, _self_]
name: file
loader: klrbench.datasets.survey_file.load
choice: null
group: null
features: null
exclude: null
categorical: null
recode: null
alternatives: null
availability: null
weight: null
missing: null
on_missing: error # error, drop or impute
layout: null # wide or long; null is long if `alternative` is set
case: null
alternative: null
split: null # grouped or temporal; null is temporal if `time` is set
test_fraction: 0.3
time: null
test_from: null
test_path: null
encoding: null
delimiter: null
decimal: null
sheet: null
