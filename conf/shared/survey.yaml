# @package dataset
# The options of a survey in one file. docs/own-data.md explains each.
defaults: [/shared/dataset@_here_, _self_]
choice: null
group: null
features: null
exclude: null
categorical: null
recode: null
keep: null
derive: null
alternatives: null
availability: null
weight: null
missing: null
on_missing: error # error, drop, impute or fill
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
