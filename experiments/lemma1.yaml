experiment: lemma1
title: Lemma 1, repairing a wrong decision
seed: 1
mu: [1, 2, 4, 8, 16, 24, 32, 40, 60, 100]
sigma_i2: [0.1, 0.5, 2, 4, 8, 20, 50, 200]
samples: 4e7
tolerance: 0.1

quick:
  samples: 1e6
