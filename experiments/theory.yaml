title: The theorems, measured
datasets: [lpmc, nts]
only_klr: true
cells:
  - {set: {task: theory}, seconds: 3}
