# @package _global_
# The cases that Section 5 leaves open: the heuristics against the optimum. No ratio is proved for
# any but the first.
family: [uniform, clusters, nested, shortest_paths]
n: 24
seeds: 10
methods: [auto, local_search]
reference: exact
reference_time_limit: 120
cells:
  # Vertices of degree 1. Kern and Manthey have answered this one, and auto has their guarantee.
  - {degree: 1, degree_spread: 3, k: 1}
  # Odd k ≥ 3 with minimum degree k.
  - {degree: 3, degree_spread: 2, k: 3}
  # Vertex connectivity with k < d < 2k - 1.
  - {connectivity: vertex, degree: 4, k: 3}
  - {connectivity: vertex, degree: [5, 6], k: 4}
  # The same for degree sequences, where d = k is open too.
  - {connectivity: vertex, degree: 2, degree_spread: 2, k: 2}
  - {connectivity: vertex, degree: 3, degree_spread: 2, k: 3}
  # d = k with n < 2k.
  - {connectivity: vertex, degree: 6, k: 6, n: 10}
