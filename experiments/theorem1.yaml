experiment: theorem1
title: Theorem 1, the cubic and its maximiser
seed: 3
cases:
  - { code: { n: 1024, k: 512 }, ebn0_db: [2.0, 2.5] }
  - { code: { n: 4096, k: 2048 }, ebn0_db: [1.75, 2.0] }
  - { code: { n: 16384, k: 8192 }, ebn0_db: [1.5, 1.65] }
gamma_db: [0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0, 1.2]
stop: { errors: 40000, max_bits: 1e10 }
tolerance: 0.1
near_optimal: 0.9

quick:
  stop: { errors: 1000, max_bits: 3e8 }
