title: Optimisers
datasets: [lpmc, nts]
only_klr: true
cells: &cells
  - set:
      model: kmeans_nystrom
      model.fix_last: [false, true]
      optimiser: [auto, lbfgsb, gd, momentum, adam, sgd]
    seconds: 20
  # The claims rest on the paper's own optimiser, so it gets more seeds.
  - set: {model: kmeans_nystrom, model.fix_last: [false, true], optimiser: lbfgsb, seed: "${profile.seeds}"}
    seconds: 20
added: *cells
