# @package dataset
defaults: [/shared/dataset@_here_, _self_]
preset: nts
terms: {} # it describes the trip and the traveller, but no alternative
attributes: [distance]
