defaults:
  - shared/sections
  - _self_
  - dataset: lpmc
  - model: kmeans_nystrom
  - optimiser: auto
  - profile: standard
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

task: fit # fit, behaviour, predict, forecast, compare, advise, survey_report, report, gap, imbalance, spectrum or theory
experiment: null # a file in experiments/, or a set of them: paper, studies or all
C: null # landmarks; null takes the model's value for the dataset
seed: 0
hyperparameters: published # published, default, tuned, or the path of a best.yaml
save_rows: false # write model.klr even if its landmarks may be rows of your own survey

# The other options of tune, and those of behaviour and of a survey, have their defaults in the
# library's types. --cfg job lists them all.
tune:
  evals: ${profile.evals}
  seed: ${seed}

arena: # for experiment=arena or panels; a null takes what the experiment's file says
  surveys: null
  entrants: null
  add: null # further entrants: models, or the paths of their YAML files
  splits: null

predict:
  model: null # a model.klr
  path: null # the file to score
  encoding: null
  delimiter: null
  decimal: null
  sheet: null

forecast: # it answers the questions in behaviour
  model: null # a model.klr; null fits one first
  path: null # the population; null takes the survey's test rows
  weight: null # its column of weights, or false if its rows count alike; null takes the survey's
  curve: null # a demand curve, such as {toll: {add: [0, 1, 2, 5]}}
  encoding: null
  delimiter: null
  decimal: null
  sheet: null

compare:
  models: null # {name: its model.klr}, or a list of such files
  path: null # rows on which to take values of time

advise:
  max_coefficients: null # of the whole grown logit; null is 100
  columns: null # the terms and columns that changes may use; null is all

survey_report:
  title: null
  labels: null # the client's words: {tc1: Fare, pt: Public transport, purpose: {1: Commuting}}

imbalance:
  seeds: ${profile.seeds} # of the landmarks and the undersampling

spectrum:
  rows: [500, 1000, 2000, 5000]

theory:
  rows: 600
  landmarks: [10, 20, 50, 100, 200, 400]
  l2: [1.0e-2, 1.0e-4]

# These change where and how fast a run goes, not its results.
output: null
force: false # recompute finished cells and searches
n_jobs: 1 # processes for cells or folds; -1 is one for each core that has 2 GB
cluster: null # local, or a Dask scheduler's address
cluster_wait: 600 # seconds to wait while the cluster has no worker
memory: null # a budget such as 2GB

hydra:
  output_subdir: null
  run:
    dir: .
  job:
    chdir: false
