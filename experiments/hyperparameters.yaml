# The same cells as in the comparison, so after it they cost nothing.
title: Search spaces and hyperparameters
datasets: [lpmc, nts]
cells:
  - {set: {model: [linear_svm, svm, rf, xgboost, mlp], search: true}}
  - {set: {model: [uniform_nystrom, dac_nystrom, rls_nystrom], search: gamma}}
  - {set: {model: kmeans_nystrom, hyperparameters: tuned, search: true}}
  - set:
      model: tuned_xgboost
      search: true
      tune.prune: true
      tune.max_rows: ${oc.select:profile.boosting_search_rows,null}
    beyond: true
