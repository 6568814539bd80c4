# @package _global_
# The ratio over d at k = 2, for both kinds of connectivity. A cluster has d + 1 points.
family: [uniform, clusters, nested]
n: 48
seeds: 20
degree: range(3,12)
k: 2
reference_time_limit: 20
cells:
  - {methods: [algorithm1]}
  - {connectivity: vertex, methods: [algorithm3]}
