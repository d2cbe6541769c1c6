# The 29,915 trips of the authors' NTS test file, split 70/30 by household.
defaults: [/shared/nts@_here_, _self_]
name: nts_sample
loader: klrbench.survey.named.nts.sample_only
test:
  file: nts_data_test.csv
  url: https://raw.githubusercontent.com/JoseAngelMartinB/prediction-behavioural-analysis-ml-travel-mode-choice/693f9e3c1ce954ca46dee73a81f030d382511c94/Data/Datasets/preprocessed/nts_data_test.csv
  sha256: 2ef7f0501398eb809be87c7960ff1a4c570990cb522cd260cb71dc42745f311a
  rows: 29915
  cells: "3b36095edc72a187"
