experiment: q_approximation
title: Properties 2 and 3, the bound on Q and the series
x: [0.05, 0.1, 0.25, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6]
tolerance: 0.1
constants:
  - { a: 1, b: 1, c: 1 }
  - { a: 4, b: 2, c: 3 }
  - { a: 2, b: 3, c: 16 }
small_x: [0.1, 0.05, 0.02, 0.01, 0.005, 0.002]
