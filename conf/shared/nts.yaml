# @package dataset
defaults: [/shared/dataset@_here_, _self_]
preset: nts
terms: {} # it describes the trip and the traveller, but no alternative
attributes: [distance]
test:
  file: nts_data_test.csv
  url: https://raw.githubusercontent.com/JoseAngelMartinB/prediction-behavioural-analysis-ml-travel-mode-choice/693f9e3c1ce954ca46dee73a81f030d382511c94/Data/Datasets/preprocessed/nts_data_test.csv
  sha256: 2ef7f0501398eb809be87c7960ff1a4c570990cb522cd260cb71dc42745f311a
