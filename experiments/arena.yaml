# The contest of docs/guides/arena.md. It is not part of experiment=all.
title: The arena
surveys: [lpmc, nts, chicago, swissmetro, mtc, electricity, swiss_route, dutch_rail, optima]
apart: [yogurt, cars_us] # these did not shape AdaptiveKLR, so they have standings of their own
entrants:
  - {model: mnl, set: {model.engine: native}} # Biogeme's time would be mostly its compiler's
  - model: kmeans_nystrom
  - model: tuned_xgboost
  - model: lightgbm
  - model: catboost
  - model: signed_boosting
  - model: tuned_mlp
  - model: adaptive_klr
  - model: utility_klr
  - model: grown_logit
seconds: 35 # an entrant's mean on one core, with as many rows as LPMC has
splits:
  seeds_if_fixed: 3 # where the split is temporal, or the test rows have their own file
  if_large: 3
  if_small: 5
  large_rows: 15000
# Every entrant that has a search space gets this, on each split's own training rows.
search:
  tune.enabled: true
  tune.evals: ${oc.select:profile.arena_evals,20}
  tune.folds: 3
  tune.random_trials: 8
  tune.prune: true
  tune.widen: true
  tune.reuse: true
