experiment: residual
title: The residual against the length
seed: 10
lengths: { n: [256, 1024, 4096, 16384], rate: 0.5, ebn0_db: 1.5, ga_bler: [0.1, 0.01] }
stop: { errors: 30000, max_bits: 2e10 }

quick:
  stop: { errors: 500, max_bits: 3e8 }
