# Stated choices between train, Swissmetro and car, shipped with Biogeme. Minutes and francs.
defaults: [/shared/dataset@_here_, _self_]
name: swissmetro
loader: klrbench.datasets.named.shipped_with_biogeme
file: swissmetro.dat
choice: CHOICE
alternatives: {"1": train, "2": swissmetro, "3": car}
group: ID
availability: {train: TRAIN_AV, swissmetro: SM_AV, car: CAR_AV}
missing: {CHOICE: [0]}
on_missing: drop
features: [TRAIN_TT, TRAIN_CO, TRAIN_HE, SM_TT, SM_CO, SM_HE, SM_SEATS, CAR_TT, CAR_CO, SURVEY,
  FIRST, LUGGAGE, AGE, MALE, INCOME, GA, PURPOSE, WHO]
categorical: [PURPOSE, WHO]
utilities:
  train: [TRAIN_TT, TRAIN_CO, TRAIN_HE]
  swissmetro: [SM_TT, SM_CO, SM_HE, SM_SEATS]
  car: [CAR_TT, CAR_CO]
attributes: [TRAIN_TT, TRAIN_CO, CAR_TT, CAR_CO]
wtp:
  car time: [car, CAR_TT, CAR_CO, 60]
  train time: [train, TRAIN_TT, TRAIN_CO, 60]
scenario: {CAR_CO: 1.2}
