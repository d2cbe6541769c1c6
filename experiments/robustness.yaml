title: AdaptiveKLR on other data
datasets: [swissmetro, optima, synthetic]
against: [mnl, kmeans_nystrom, adaptive_klr]
added: [{set: {seed: "${profile.seeds}"}, seconds: 10}]
cells:
  - {set: {model: mnl}, seconds: 10}
  - {set: {model: kmeans_nystrom, hyperparameters: default, seed: "${profile.seeds}"}}
  - {set: {model: adaptive_klr, seed: "${profile.seeds}"}, seconds: 15}
  - {set: {model: adaptive_klr, seed: "${profile.seeds}"}, datasets: [lpmc], seconds: 9}
  - set: {model: adaptive_klr, dataset.noise_columns: 20, seed: "${profile.seeds}"}
    datasets: [lpmc]
    variant: 20 noise columns
    seconds: 12
