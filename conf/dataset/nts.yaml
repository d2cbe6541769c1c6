# Dutch National Travel Survey 2010-2012 (Hagenauer and Helbich, 2017), split as the paper's authors
# split it. MNL takes every column in every utility.
defaults: [/shared/nts@_here_, _self_]
name: nts
loader: klrbench.survey.named.nts.full
all_rows: false # false trains on a random half of the training rows, as the paper does
raw_files: [nts_data.csv, nts_data.csv.gz] # either takes the download's place
source:
  file: NTS_preprocessed.parquet.gzip
  url: https://raw.githubusercontent.com/Shaveek23/batchstream/5e2ce8c0dc072339945d5f2c008fdfa5a0879ad9/data/NTS/NTS_preprocessed.parquet.gzip
  sha256: 99aeed8422c0fcd2b5a82c56a8c7a8a363616818ce6f7441cbcf52faa77c325b
  rows: 230608
  cells: "96dd5df445bc484e"
