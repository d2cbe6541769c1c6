title: Optimisers
datasets: [lpmc, nts]
only_klr: true
cells: &cells
  - set: {<<: &both {model: kmeans_nystrom, model.fix_last: [false, true]}, optimiser: auto}
  # The claims rest on the paper's own optimiser, so it gets more seeds.
  - {set: {<<: *both, optimiser: lbfgsb, seed: "${profile.seeds}"}, seconds: 7}
  - {set: {<<: *both, optimiser: [gd, momentum]}, seconds: 14}
  - {set: {<<: *both, optimiser: adam}, seconds: 26}
  - {set: {<<: *both, optimiser: sgd}, seconds: 8}
added: *cells
