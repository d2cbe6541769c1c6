# The contest on repeated answers, of docs/guides/panels.md. It is not part of experiment=all.
# Its splits and its searches are those of arena.yaml.
title: Tastes that differ between people
surveys: [swissmetro, swiss_route, dutch_rail, electricity, yogurt, cars_us]
apart: []
needs_panel: true
entrants:
  - {model: mnl, set: {model.engine: native}}
  - {model: mixed_logit, variant: independent}
  - model: mixed_logit
    variant: correlated
    set: {model.correlated: true}
  - model: latent_class
  - model: signed_boosting
  - {model: utility_klr, variant: fixed tastes, set: {model.random_tastes: false}}
  - {model: utility_klr, variant: random tastes, set: {model.random_tastes: true}}
seconds: 60
