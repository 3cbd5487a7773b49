experiment: bit_adaptive
title: Perturbing decisions in place of the channel
seed: 16
cases:
  - { code: { n: 1024, k: 512, crc: crc16 }, ebn0_db: 2.5 }
  - { code: { n: 4096, k: 2048, crc: crc16 }, ebn0_db: 2.0 }
weakest_bits: [1, 4, 16]
attempts: [2, 8]
gamma_db: [0.02, 0.05, 0.1, 0.2, 0.35, 0.6, 1, 2, 5, 12]
stop: { errors: 4000, max_bits: 3e8 }
tolerance: 0.1

quick:
  stop: { errors: 100, max_bits: 8e6 }
