title: The theorems, measured
datasets: [lpmc, nts]
cells:
  - {set: {task: theory}, seconds: 3}
