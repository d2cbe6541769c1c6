title: Spectrum of the kernel matrix
datasets: [lpmc, nts]
only_klr: true
cells:
  - {set: {task: spectrum}, seconds: 10}
