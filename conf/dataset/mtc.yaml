# Work trips in the San Francisco Bay Area, 1990 (Metropolitan Transportation Commission; Koppelman
# and Bhat, 2006), as distributed with Larch.
defaults: [/shared/survey@_here_, _self_]
name: mtc
loader: klrbench.survey.named.described.downloaded
source:
  file: MTCwork.csv.gz
  url: https://raw.githubusercontent.com/driftlesslabs/larch/5a415e052c4393e015e8b9ec87fe86e0389dda6f/src/larch/data_warehouse/MTCwork.csv.gz
  sha256: f773164b063f34e1725b738b99fd68e0cdf8941ada76d423d13432cbaae68b83
  rows: 22033
  cells: "a58a230579154604"
case: casenum
alternative: altnum
choice: chose
alternatives: {"1": drive, "2": share2, "3": share3, "4": transit, "5": bike, "6": walk}
group: hhid
# vocc, the vehicle's occupancy, would give the choice away.
features: [tottime, ovtt, totcost, dist, hhinc, age, femdum, drlicdum, numveh, vehbywrk, hhsize,
  numemphh, hhowndum, rspopden, rsempden, wkpopden, wkempden, wkccbd, wknccbd]
terms:
  time: {drive: tottime, share2: tottime, share3: tottime, transit: tottime, bike: tottime,
    walk: tottime}
  cost: {drive: totcost, share2: totcost, share3: totcost, transit: totcost, bike: totcost,
    walk: totcost}
signs: {time: -1, cost: -1} # ovtt, the part of the time out of a vehicle, is a free term
money: cost
units: {time: minute, cost: USD cent}
attributes: [tottime_drive, totcost_drive, tottime_transit, totcost_transit]
wtp: # dollars an hour
  car time: [drive, tottime_drive, totcost_drive, 0.6]
  transit time: [transit, tottime_transit, totcost_transit, 0.6]
scenario: {totcost_drive: 1.2}
