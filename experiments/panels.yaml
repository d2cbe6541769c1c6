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
    by_survey:
      # Its people are too few to correlate 16 terms. These ten had a deviation of at least one
      # standard error in the independent model, on the first split's training people.
      cars_us:
        model.random: >-
          {price:lognormal,running cost:lognormal,acceleration time:lognormal,hev:normal,
          bev75:normal,bev100:normal,bevFastcharge:normal,american:normal,japanese:normal,
          chinese:normal}
  - model: latent_class
  - model: signed_boosting
  - {model: utility_klr, variant: fixed tastes, set: {model.random_tastes: false}}
  - {model: utility_klr, variant: random tastes, set: {model.random_tastes: true}}
seconds: 130
