experiment: bler_relation
title: From the delay probability to the BLER
seed: 4
cases:
  - { code: { n: 256, k: 128 }, ebn0_db: 2.5 }
  - { code: { n: 1024, k: 512 }, ebn0_db: 2.0 }
  - { code: { n: 4096, k: 2048 }, ebn0_db: 1.75 }
gamma_db: [0.05, 0.1, 0.2, 0.4, 0.7]
stop: { errors: 30000 }
crc_tolerance: 0.01

quick:
  stop: { errors: 1000 }
