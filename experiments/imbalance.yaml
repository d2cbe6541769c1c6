title: Rare alternatives
datasets: [lpmc, nts]
only_klr: true
cells:
  - {set: {task: imbalance}, seconds: 20}
