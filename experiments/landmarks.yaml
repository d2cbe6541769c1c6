title: Accuracy and time against the number of landmarks
datasets: [lpmc, nts]
cells:
  - set:
      model: [uniform_nystrom, kmeans_nystrom, dac_nystrom, rls_nystrom, rpcholesky_nystrom]
      C: ${profile.landmarks}
      seed: ${profile.landmark_seeds}
    seconds: 1
