# @package _global_
# The two algorithms that may break the limits on the degrees, against the optimum that keeps them.
# Under shortest_paths the cheap links meet at a few hubs, so the limits bind.
family: [uniform, clusters, shortest_paths]
n: 60
seeds: 15
reference_time_limit: 20
cells:
  - {max_degree: [2, 3, 4], k: 1, methods: [singh_lau, fekete]}
  - {max_degree: [2, 3, 4], k: 2, methods: [lau_naor, paper]}
