# LPMC with two more columns, which the authors of RUMBoost use: the share of the driving time that
# is due to traffic, and the congestion charge. The charge is also part of cost_driving_total, so its
# own term is only what sets it apart from other money, and has no sign.
defaults: [lpmc, _self_]
name: lpmc_extended
features: [day_of_week, start_time_linear, age, female, driving_license, car_ownership, distance,
  dur_walking, dur_cycling, dur_pt_access, dur_pt_rail, dur_pt_bus, dur_pt_int_waiting,
  dur_pt_int_walking, pt_n_interchanges, dur_driving, cost_transit, cost_driving_total, purpose,
  fueltype, driving_traffic_percent, cost_driving_con_charge]
terms:
  traffic: {drive: driving_traffic_percent}
  congestion charge: {drive: cost_driving_con_charge}
signs: {traffic: -1}
utilities:
  drive: [dur_driving, cost_driving_total, driving_traffic_percent, cost_driving_con_charge]
