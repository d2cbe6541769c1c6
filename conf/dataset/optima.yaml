# Revealed choices in Switzerland, shipped with Biogeme. Minutes and francs; -1 is missing.
defaults: [/shared/dataset@_here_, _self_]
name: optima
loader: klrbench.datasets.named.shipped_with_biogeme
file: optima.dat
choice: Choice
alternatives: {"0": pt, "1": car, "2": slow}
group: ID
missing: [-1]
on_missing: impute
features: [TimePT, WalkingTimePT, WaitingTimePT, NbTransf, MarginalCostPT, frequency, TimeCar,
  CostCarCHF, distance_km, NbHousehold, NbChild, NbCar, NbBicy, CalculatedIncome, Gender, age,
  GenAbST, HalfFareST, CarAvail, UrbRur, LangCode, TripPurpose]
categorical: [TripPurpose]
utilities:
  pt: [TimePT, WalkingTimePT, WaitingTimePT, NbTransf, MarginalCostPT, frequency]
  car: [TimeCar, CostCarCHF]
  slow: [distance_km]
attributes: [TimePT, MarginalCostPT, TimeCar, CostCarCHF]
wtp:
  car time: [car, TimeCar, CostCarCHF, 60]
  pt time: [pt, TimePT, MarginalCostPT, 60]
scenario: {CostCarCHF: 1.2}
