title: KLR against other models
datasets: [lpmc, nts]
against: [xgboost, tuned_xgboost, adaptive_klr]
added: [{set: {search: true, seed: "${profile.seeds}"}, seconds: 10}]
cells:
  - {set: {model: [linear_svm, rf, mlp], search: true}, seconds: 14}
  - {set: {model: [svm, xgboost], search: true}, seconds: 30}
  - {set: {model: mnl, model.engine: biogeme}, seconds: 7}
  - set:
      model: [uniform_nystrom, kmeans_nystrom, dac_nystrom, rls_nystrom]
      seed: ${profile.seeds}
      search: gamma # the paper fixes λ
    seconds: 2
  - set: {model: kmeans_nystrom, hyperparameters: tuned, search: true, seed: "${profile.seeds}"}
    variant: γ and λ tuned
    seconds: 3
  - {set: {model: adaptive_klr, seed: "${profile.seeds}"}, seconds: 5}
  - {set: {model: utility_klr, seed: "${profile.seeds}"}, needs: terms, seconds: 10}
  - {set: {model: grown_logit}, seconds: 15}
  - {set: {model: svm, model.one_vs_rest: true}, variant: one-vs-rest, seconds: 35, beyond: true}
  - {set: {model: [mnl, xgboost]}, datasets: [lpmc_extended], seconds: 30, beyond: true}
  - {set: {model: [adaptive_klr, utility_klr], seed: "${profile.seeds}"}, datasets: [lpmc_extended], needs: terms, seconds: 10, beyond: true}
  - set:
      model: tuned_xgboost
      search: true
      seed: ${profile.seeds}
      tune.prune: true
      tune.max_rows: ${oc.select:profile.boosting_search_rows,null}
    seconds: 45
    beyond: true
  - {set: {model: warped_mlp}, seconds: 17, beyond: true}
  - {set: {model: adaptive_klr, model.warps: fixed}, variant: warps not learned, <<: &ablation {section: ablation, seconds: 8, beyond: true}}
  - {set: {model: adaptive_klr, model.steps: false}, variant: no step kernel, <<: *ablation}
  - {set: {model: adaptive_klr, model.warps: none}, variant: no warps, <<: *ablation}
  - {set: {model: adaptive_klr, model.metric: diagonal}, variant: diagonal metric, <<: *ablation}
  - {set: {model: adaptive_klr, model.metric: isotropic}, variant: no metric, <<: *ablation}
  - {set: {model: adaptive_klr, model.n_views: 1}, variant: one metric for all alternatives, <<: *ablation}
