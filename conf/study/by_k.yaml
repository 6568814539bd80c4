# @package _global_
# The ratio over k, under each of the four bounds that depend on k or hold for all k. Within a curve
# the instances stay the same, except where d = k: there the clusters grow with it.
family: [uniform, clusters, nested]
n: 48
seeds: 20
k: range(2,11)
reference_time_limit: 20
cells:
  - {connectivity: vertex, degree: 19, n: 60, methods: [algorithm3]}  # 19 = 2k - 1 at k = 10
  - {degree: 11, methods: [algorithm1]}  # 4 - 3/k
  - {degree: 10, methods: [algorithm1]}  # 2.5
  - {degree: 3, k: 3, n: 36, methods: [chan]}  # 2 + 1/k
  - {degree: 4, k: 4, n: 36, methods: [chan]}
  - {degree: 5, k: 5, n: 36, methods: [chan]}
  - {degree: 6, k: 6, n: 36, methods: [chan]}
  - {degree: 7, k: 7, n: 36, methods: [chan]}
  - {degree: 8, k: 8, n: 36, methods: [chan]}
  - {degree: 9, k: 9, n: 36, methods: [chan]}
  - {degree: 10, k: 10, n: 36, methods: [chan]}
