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
