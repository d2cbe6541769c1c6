# Stated choices between three cars in the US (Helveston et al., 2015), as distributed with logitr.
# price is in thousands of dollars, opCost in cents a mile, and accelTime in seconds to 60 mph. The
# other columns mark the drive and its electric range, fast charging, and the maker's country.
defaults: [/shared/survey@_here_, _self_]
name: cars_us
loader: klrbench.survey.named.described.downloaded
source:
  file: cars_us.csv
  url: https://raw.githubusercontent.com/jhelvy/logitr/e375a1d39015a4d1a7a1ea28f0942c44a4613b10/data-raw/cars_us.csv
  sha256: ccb1173a0fe913d7cba6062935a35c20666baba22f06fe193cc4097b2736901a
  rows: 17280
  cells: "9742908ae327f752"
layout: long
case: obsnum
choice: choice
group: id
panel: true
weight: weights
labelled: false
terms: # each other column is a term of its own name
  price: {"1": price, "2": price, "3": price}
  running cost: {"1": opCost, "2": opCost, "3": opCost}
  acceleration time: {"1": accelTime, "2": accelTime, "3": accelTime}
signs: {price: -1, running cost: -1, acceleration time: -1}
money: price
units: {price: thousand USD, running cost: US cent a mile, acceleration time: second to 60 mph}
attributes: [price_1, opCost_1]
scenario: {price_1: 1.2}
