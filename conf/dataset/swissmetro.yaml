# Stated choices between train, Swissmetro and car, shipped with Biogeme.
defaults: [/shared/survey@_here_, _self_]
name: swissmetro
loader: klrbench.survey.named.described.shipped_with_biogeme
file: swissmetro.dat
published: {rows: 10728, cells: "1650165993ec3e81"}
choice: CHOICE
alternatives: {"1": train, "2": swissmetro, "3": car}
group: ID
panel: true
availability: {train: TRAIN_AV, swissmetro: SM_AV, car: CAR_AV}
missing: {CHOICE: [0]}
on_missing: drop
features: [TRAIN_TT, TRAIN_CO, TRAIN_HE, SM_TT, SM_CO, SM_HE, SM_SEATS, CAR_TT, CAR_CO, SURVEY,
  FIRST, LUGGAGE, AGE, MALE, INCOME, GA, PURPOSE, WHO]
categorical: [PURPOSE, WHO]
# The rare purposes have no finite estimates, so a return counts as its outward trip, and "other" as
# leisure.
recode:
  PURPOSE: {"5": 1, "6": 2, "7": 3, "8": 4, "9": 4}
derive: # for those with a season ticket, the file holds its yearly price as the fare
  TRAIN_CO: TRAIN_CO * (GA == 0)
  SM_CO: SM_CO * (GA == 0)
terms:
  time: {train: TRAIN_TT, swissmetro: SM_TT, car: CAR_TT}
  cost: {train: TRAIN_CO, swissmetro: SM_CO, car: CAR_CO}
  headway: {train: TRAIN_HE, swissmetro: SM_HE}
  airline seats: {swissmetro: SM_SEATS}
signs: {time: -1, cost: -1, headway: -1}
money: cost
units: {time: minute, headway: minute, cost: CHF}
attributes: [TRAIN_TT, TRAIN_CO, CAR_TT, CAR_CO]
wtp:
  car time: [car, CAR_TT, CAR_CO, 60]
  train time: [train, TRAIN_TT, TRAIN_CO, 60]
scenario: {CAR_CO: 1.2}
