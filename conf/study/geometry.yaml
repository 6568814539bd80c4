# @package _global_
# The ratio over the clusters' spread and over the dimension. With d = 3 and k = 2, edge and vertex
# connectivity are one problem, so Algorithms 1 and 3 share their optima.
n: 48
seeds: 20
degree: 3
k: 2
methods: [algorithm1, algorithm3]
reference_time_limit: 20
cells:
  - family: {name: clusters, spread: [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0]}
  - family: {name: clusters, dimension: [1, 2, 3, 5, 10, 20]}
