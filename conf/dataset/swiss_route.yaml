# Stated choices between two Swiss public transport routes (Axhausen et al., 2008), as distributed
# with Apollo.
defaults: [/shared/survey@_here_, _self_]
name: swiss_route
loader: klrbench.survey.named.described.downloaded
source:
  file: apollo_swissRouteChoiceData.csv
  url: https://raw.githubusercontent.com/ighdez/DCM.jl/8120d2e942fcc694014c62fc175a4137e5236cf2/data/apollo_swissRouteChoiceData.csv
  sha256: 80ed1a1fd213d2baafbe946e2b1cd4740ce1f73374edca12f4d562cdd70bd028
  rows: 3492
  cells: "586ce0bccb871f48"
choice: choice
alternatives: ["1", "2"]
group: ID
panel: true
labelled: false
features: [tt1, tc1, hw1, ch1, tt2, tc2, hw2, ch2, hh_inc_abs, car_availability, commute, shopping,
  business, leisure]
terms:
  time: {"1": tt1, "2": tt2}
  cost: {"1": tc1, "2": tc2}
  headway: {"1": hw1, "2": hw2}
  changes: {"1": ch1, "2": ch2}
signs: {time: -1, cost: -1, headway: -1, changes: -1}
money: cost
units: {time: minute, headway: minute, changes: change, cost: CHF}
attributes: [tt1, tc1]
wtp:
  time: ["1", tt1, tc1, 60]
scenario: {tc1: 1.2}
