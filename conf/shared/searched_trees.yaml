# @package model
# What the three tree libraries share under our own search.
standardise: false
n_estimators: null # null: as many rounds as held-out households bear
contrasts: null # true: also give it each term's differences and ratios between alternatives
start: {contrasts: true}
space:
  contrasts: {choice: [false, true]}
