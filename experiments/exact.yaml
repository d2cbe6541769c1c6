# It takes too long for experiment=all. `make exact` runs it, and the report then keeps its records.
title: Nyström against exact KLR, on all rows
datasets: [lpmc, nts]
in_all: false
distance_from: exact_klr
added: [{set: {C: "${profile.exact_landmarks}", seed: "${profile.seeds}"}, seconds: 4}]
cells:
  - {set: {task: gap, model: exact_klr, model.tol: 1.0e-6}, seconds: 150}
  # The paper's 194 GB is the kernel matrix of these rows.
  - {set: {task: gap, model: exact_klr, model.tol: 1.0e-6}, datasets: [nts_all_rows], seconds: 600}
  - {set: {model: kmeans_nystrom, C: "${profile.exact_landmarks}", seed: "${profile.seeds}"}, datasets: [nts_all_rows], seconds: 4}
  - set: &nystrom
      model: [uniform_nystrom, kmeans_nystrom, dac_nystrom, rls_nystrom, rpcholesky_nystrom]
      C: ${profile.exact_landmarks}
      seed: ${profile.seeds}
    seconds: 4
  - {set: {<<: *nystrom, task: gap, seed: 0}, seconds: 10}
  - set:
      task: gap
      model: exact_klr
      model.tol: 1.0e-4 # enough to compare values of λ
      <<: &search {tune.enabled: true, tune.only: l2, tune.folds: 3, tune.evals: "${profile.evals}"}
      model.space.l2: "{choice:[1e-4,3e-5,1e-5,3e-6]}"
    variant: own λ
    seconds: 30
  - set:
      <<: [*nystrom, *search]
      model.space.l2: "{choice:[1e-4,3e-5,1e-5,3e-6,1e-6,3e-7,1e-7]}"
    variant: own λ
    seconds: 3
