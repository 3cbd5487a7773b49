experiment: automorphisms
title: Automorphism ensembles against the length
seed: 22
cases:
  - { code: { n: 32, k: 16, crc: none }, ga_bler: 0.1 }
  - { code: { n: 64, k: 16, crc: none }, ga_bler: 0.1 }
  - { code: { n: 64, k: 32, crc: none }, ga_bler: 0.1 }
  - { code: { n: 64, k: 48, crc: none }, ga_bler: 0.1 }
  - { code: { n: 128, k: 32, crc: none }, ga_bler: 0.1 }
  - { code: { n: 128, k: 64, crc: none }, ga_bler: 0.1 }
  - { code: { n: 128, k: 96, crc: none }, ga_bler: 0.1 }
  - { code: { n: 256, k: 64, crc: none }, ga_bler: 0.1 }
  - { code: { n: 256, k: 128, crc: none }, ga_bler: 0.1 }
  - { code: { n: 256, k: 192, crc: none }, ga_bler: 0.1 }
  - { code: { n: 1024, k: 256, crc: none }, ga_bler: 0.1 }
  - { code: { n: 1024, k: 512, crc: none }, ga_bler: 0.1 }
  - { code: { n: 1024, k: 768, crc: none }, ga_bler: 0.1 }
  - { code: { n: 4096, k: 2048, crc: none }, ga_bler: 0.1 }
# Built for symmetry: three Reed-Muller codes, and the published one.
designed_cases:
  - { code: { n: 32, k: 16, crc: none, construction: "imin:7" }, ga_bler: 0.1 }
  - { code: { n: 128, k: 64, crc: none, construction: "imin:15" }, ga_bler: 0.1 }
  - { code: { n: 512, k: 256, crc: none, construction: "imin:31" }, ga_bler: 0.1 }
  - { code: { n: 128, k: 60, crc: none, construction: "imin:27" }, ga_bler: 0.1 }
ensemble: 8
stop: { errors: 2500 }
sampled_below: 1e-3
long_from_n: 1024
faded: 0.1
# From Geiselhart's Polar_AED, AED_Example.ipynb.
published:
  code: { n: 128, k: 60, crc: none, construction: "imin:27" }
  errors: 250
  bler: [[1, 2.191e-1], [1.5, 1.028e-1], [2, 3.413e-2], [2.5, 9.893e-3], [3, 2.186e-3]]
  stop: { errors: 1000 }

quick:
  stop: { errors: 50 }
  published: { stop: { errors: 30 } }
