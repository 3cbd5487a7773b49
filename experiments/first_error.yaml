experiment: first_error
title: Delay, no change and advance
seed: 9
cases:
  - { code: { n: 256, k: 128 }, ebn0_db: 2.5 }
  - { code: { n: 1024, k: 512 }, ebn0_db: 2.5 }
  - { code: { n: 16384, k: 8192 }, ebn0_db: 1.5 }
gamma_db: [0.001, 0.003, 0.01, 0.03, 0.06, 0.1, 0.15, 0.2, 0.3, 0.45, 0.7, 1, 1.4, 2, 3]
# 1.3 dB is low enough for the longest code to fail often enough to count.
lengths: { n: [256, 1024, 4096, 16384, 65536], rate: 0.5, ebn0_db: 1.3, ga_bler: 0.1 }
stop: { errors: 10000, max_bits: 1e10 }

quick:
  stop: { errors: 400, max_bits: 2e8 }
