# @package dataset
# The options of every dataset.
path: null
seed: ${seed} # of the split
preset: null # whose published hyperparameters apply
max_rows: null # keep whole households up to this many rows, in training and in testing
noise_columns: 0 # add this many columns of Gaussian noise
utilities: null # {alternative: [its own columns]}; columns not listed enter every utility
attributes: null
wtp: null
scenario: null
terms: null # {attribute: {alternative: its column}}; implies utilities
signs: null # {term: -1 or 1}
money: null # the term that is a cost
nests: null # {name: [alternatives]}
labelled: true # false: the alternatives' labels mean nothing
