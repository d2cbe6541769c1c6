title: Spectrum of the kernel matrix
datasets: [lpmc, nts]
cells:
  - {set: {task: spectrum}, seconds: 20}
