# Dutch National Travel Survey 2010-2012 (Hagenauer and Helbich, 2017): the raw file if there is
# one, else the two files of Martín-Baos et al. (2023). MNL takes every column in every utility.
defaults: [/shared/nts@_here_, _self_]
name: nts
loader: klrbench.survey.named.nts.full
raw_files: [nts_data.csv, nts_data.csv.gz]
train:
  file: nts_data_train.csv
  url: https://raw.githubusercontent.com/JoseAngelMartinB/prediction-behavioural-analysis-ml-travel-mode-choice/693f9e3c1ce954ca46dee73a81f030d382511c94/Data/Datasets/preprocessed/nts_data_train.csv
  git_blob: 322d8a1eec03841dcdeeab2faf1b25a881a438d3
