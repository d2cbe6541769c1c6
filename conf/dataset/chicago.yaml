# Trips from Chicago's My Daily Travel survey of 2019, as distributed in Carlos Guirado's
# mcbs-datasets.
defaults: [/shared/survey@_here_, _self_]
name: chicago
loader: klrbench.survey.named.described.downloaded
source:
  file: chicago_mode.csv.gz
  url: https://raw.githubusercontent.com/carlosguirado/mcbs-datasets/be2cd1aff057cba30bbe9c93685526c7cedf61b7/datasets/chicago_mode_choice/chicago_mode.csv.gz
  sha256: de777c9bf7b0f84feab94c43ac54748b08eeb25e5593f337b6c15822621ea288
  rows: 26099
  cells: "42f58bb65ee326b1"
choice: mode
alternatives: {"0": auto, "1": train, "2": active}
# The file names no household, so trips that agree on every personal column count as one.
group: [age, male, educ, hhsize, hhveh, hhinc]
features: [age, male, educ, hhsize, hhveh, hhinc, auto_time, auto_cost, train_time, train_cost,
  active_time]
missing: {educ: [97]}
on_missing: fill
terms:
  time: {auto: auto_time, train: train_time, active: active_time}
  cost: {auto: auto_cost, train: train_cost}
signs: {time: -1, cost: -1}
money: cost
units: {time: minute, cost: USD}
attributes: [auto_time, auto_cost, train_time, train_cost]
wtp:
  car time: [auto, auto_time, auto_cost, 60]
  train time: [train, train_time, train_cost, 60]
scenario: {auto_cost: 1.2}
