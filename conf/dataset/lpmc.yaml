# London Passenger Mode Choice (Hillel, Elshafie and Jin, 2018).
defaults: [/shared/survey@_here_, _self_]
name: lpmc
loader: klrbench.survey.named.described.lpmc
preset: lpmc
source:
  file: ltds.csv.gz
  url: https://raw.githubusercontent.com/carlosguirado/mcbs-datasets/be2cd1aff057cba30bbe9c93685526c7cedf61b7/datasets/ltds/ltds.csv.gz
  sha256: bef2ac4ec7cab2b57e50e2503bd41761dfef1ea1b5b8d9f25beeb06f3726db0a
  rows: 81086
  cells: "b80efadb886ae839"
choice: travel_mode
alternatives: [walk, cycle, pt, drive]
group: household_id
split: temporal
time: survey_year
test_from: 3
features: [day_of_week, start_time_linear, age, female, driving_license, car_ownership, distance,
  dur_walking, dur_cycling, dur_pt_access, dur_pt_rail, dur_pt_bus, dur_pt_int_waiting,
  dur_pt_int_walking, pt_n_interchanges, dur_driving, cost_transit, cost_driving_total, purpose,
  fueltype]
recode:
  fueltype: {Petrol_Car: petrol, Petrol_LGV: petrol, Diesel_Car: diesel, Diesel_LGV: diesel,
    Hybrid_Car: hybrid, Average_Car: average}
terms:
  time: {walk: dur_walking, cycle: dur_cycling, pt: dur_pt_bus, drive: dur_driving}
  rail time: {pt: dur_pt_rail}
  access time: {pt: dur_pt_access}
  waiting time: {pt: dur_pt_int_waiting}
  interchange walking time: {pt: dur_pt_int_walking}
  interchanges: {pt: pt_n_interchanges}
  cost: {pt: cost_transit, drive: cost_driving_total}
signs: {time: -1, rail time: -1, access time: -1, waiting time: -1, interchange walking time: -1,
  interchanges: -1, cost: -1}
money: cost
units: {time: hour, rail time: hour, access time: hour, waiting time: hour,
  interchange walking time: hour, interchanges: interchange, cost: GBP}
utilities: # the paper's MNL, which gives distance to walking and cycling alone
  walk: [distance, dur_walking]
  cycle: [distance, dur_cycling]
  pt: [dur_pt_access, dur_pt_rail, dur_pt_bus, dur_pt_int_waiting, dur_pt_int_walking,
    pt_n_interchanges, cost_transit]
  drive: [dur_driving, cost_driving_total]
attributes: [dur_driving, cost_driving_total, dur_pt_bus, dur_pt_rail, cost_transit]
wtp:
  car time: [drive, dur_driving, cost_driving_total]
  bus time: [pt, dur_pt_bus, cost_transit]
  rail time: [pt, dur_pt_rail, cost_transit]
scenario: {cost_driving_total: 1.2}
