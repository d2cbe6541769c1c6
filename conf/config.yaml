defaults:
  - _self_
  - dataset: lpmc
  - model: kmeans_nystrom
  - optimiser: auto
  - profile: standard
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

task: fit # fit, behaviour, predict, survey_report, report, spectrum or theory
experiment: null # a file in experiments/, or all: every one but the arena
C: null # landmarks; null takes the model's value for the dataset
seed: 0
hyperparameters: published # published, default, tuned, or the path of a best.yaml

tune:
  enabled: false # tune=true is short for this
  evals: ${profile.evals}
  folds: 5
  max_rows: null # search on whole households that hold about this many training rows
  seed: ${seed} # of the folds and the trials
  only: null # the hyperparameters to search; null is all that are free
  widen: false # go on past a bound that the best trial lies on
  prune: false # stop a trial whose first folds are hopeless
  random_trials: 20 # before TPE takes over
  reuse: false # take this very search from conf/tuned, if it is there
  store: null # a folder in which to keep the best values, such as conf/tuned

arena: # for experiment=arena; a null takes what experiments/arena.yaml says
  surveys: null
  entrants: null
  add: null # further entrants: models, or the paths of their YAML files
  splits: null

behaviour:
  attributes: ${dataset.attributes} # columns to take elasticities in; null is all numeric ones
  wtp: ${dataset.wtp} # {name: [alternative, attribute, cost]} or [..., factor]
  scenario: ${dataset.scenario} # {column: factor}, or {column: {add: 1}} or {set: 0}
  remove: null # alternatives that the scenario takes away
  shares: null # {alternative: market share}, to recalibrate the constants to
  segments: null # columns by which to give willingness to pay
  refits: null # bootstrap refits; null is 20, or none for models that know their own error
  step: 0.1 # for finite differences, in standard deviations

predict:
  model: null # a model.klr
  path: null # the file to score
  encoding: null
  delimiter: null
  decimal: null
  sheet: null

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
  help:
    template: |
      klrbench: Nyström kernel logistic regression for discrete choice.

        klrbench model=kmeans_nystrom C=500       fit one model
        klrbench model=xgboost tune=true          search, then fit
        klrbench -m C=100,500 seed=0,1            sweep
        klrbench experiment=all profile=quick     the paper's tables and figures
        klrbench dataset=file dataset.path=trips.csv dataset.choice=mode dataset.group=household
        klrbench task=survey_report dataset.spec=survey.yaml     one page on your survey

      == Groups ==
      $APP_CONFIG_GROUPS
      == Options (override with name=value) ==
      $CONFIG
      --config-dir DIR adds the files in DIR/dataset and DIR/model to the groups.
