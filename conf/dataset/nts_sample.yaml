# The 29,915 trips of the authors' NTS test file, split 70/30 by household.
defaults: [/shared/nts@_here_, _self_]
name: nts_sample
loader: klrbench.survey.named.nts.sample_only
