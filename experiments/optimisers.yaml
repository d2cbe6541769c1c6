title: Optimisers
datasets: [lpmc, nts]
cells:
  - set:
      model: kmeans_nystrom
      model.fix_last: [false, true]
      optimiser: [auto, lbfgsb, gd, momentum, adam, sgd]
    seconds: 8
