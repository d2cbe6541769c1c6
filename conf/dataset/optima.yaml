# Revealed choices in Switzerland, shipped with Biogeme. -1 is missing.
defaults: [/shared/survey@_here_, _self_]
name: optima
loader: klrbench.survey.named.described.shipped_with_biogeme
file: optima.dat
published: {rows: 2265, cells: "24aeb600863aded1"}
choice: Choice
alternatives: {"0": pt, "1": car, "2": slow}
group: ID
missing: [-1]
# Few who walk or cycle skipped a question, so a marker for each gap would have no finite estimate.
on_missing: fill
features: [TimePT, WalkingTimePT, WaitingTimePT, NbTransf, MarginalCostPT, frequency, TimeCar,
  CostCarCHF, distance_km, NbHousehold, NbChild, NbCar, NbBicy, CalculatedIncome, Gender, age,
  GenAbST, HalfFareST, CarAvail, UrbRur, LangCode, TripPurpose]
categorical: [TripPurpose]
terms:
  time: {pt: TimePT, car: TimeCar}
  cost: {pt: MarginalCostPT, car: CostCarCHF}
  walking time: {pt: WalkingTimePT}
  waiting time: {pt: WaitingTimePT}
  transfers: {pt: NbTransf}
  frequency: {pt: frequency}
  distance: {slow: distance_km}
# TimePT includes walking and waiting, so their own terms are premiums, of either sign.
signs: {time: -1, cost: -1, transfers: -1, frequency: 1, distance: -1}
money: cost
units: {time: minute, walking time: minute, waiting time: minute, transfers: transfer, distance: km,
  cost: CHF}
attributes: [TimePT, MarginalCostPT, TimeCar, CostCarCHF]
wtp:
  car time: [car, TimeCar, CostCarCHF, 60]
  pt time: [pt, TimePT, MarginalCostPT, 60]
scenario: {CostCarCHF: 1.2}
