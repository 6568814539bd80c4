# @package _global_
# Every row of the paper's Tables 1 and 2, Theorems 4.1 and 4.2 and the problems of Section 1.2, against
# the optimum. The comments name the rows of the table of guarantees that the cells measure.
# n is smaller where the optimum is hard to prove: for odd k without a degree to spare, above all.
family: [uniform, clusters, nested, shortest_paths]
n: 48
seeds: 30
methods: [paper]
reference: exact
reference_time_limit: 120
cells:
  # Table 1: tsp, edge_connected, edge_tight, edge_even, edge_odd, edge_two
  - {degree: 2, k: 2, n: [12, 24, 48]}
  - {degree: [3, 5], k: 1}
  - {degree: 3, k: 3, n: [12, 24]}
  - {degree: 4, k: 4, n: [24, 48]}
  - {degree: 5, k: 5, n: 24}
  - {degree: 4, k: 2, n: [12, 24, 48]}
  - {degree: 6, k: [2, 4]}
  - {degree: 3, k: 2, n: [12, 24, 48, 96]}
  - {degree: 5, k: [2, 3, 4]}
  - {degree: [3, 4], k: 2, methods: [cornelissen]}
  # Theorem 4.1: connected_sequence, edge_sequence
  - {degree: 2, degree_spread: 2, k: [1, 2]}
  - {degree: 4, degree_spread: 2, k: [3, 4]}
  # Table 2: vertex_tight, vertex_odd, vertex_wide
  - {connectivity: vertex, degree: 4, k: 4, n: 24}
  - {connectivity: vertex, degree: 3, k: 2, methods: [algorithm3]}
  - {connectivity: vertex, degree: 5, k: 3, n: [12, 24]}
  - {connectivity: vertex, degree: 4, k: 2, n: [12, 24, 48]}
  - {connectivity: vertex, degree: 6, k: 3, n: 24}
  # Theorem 4.2, with odd k and odd n among its cases
  - {connectivity: vertex, degree: [3, 4], degree_spread: 2, k: 2, n: 24}
  - {connectivity: vertex, degree: 5, degree_spread: 2, k: 3, n: 25}
  # The side problems: edge_free, vertex_free, parallel
  - {degree: null, k: 2, connectivity: [edge, vertex], n: 24}
  - {degree: null, k: 3, connectivity: [edge, vertex], n: 12}
  - {multigraph: true, degree: 4, k: 2, n: 24}
  - {multigraph: true, degree: [3, 5], k: 3, n: 24}
  # Trees, leaves and any weights: tree_bounded, connected_leaves, vertex_any_weights
  - {max_degree: [2, 3], k: 1, n: 24}
  - {degree: 1, degree_spread: 3, k: 1, n: 24}
  - {connectivity: vertex, degree: null, k: 2, n: 24, methods: [cheriyan_vempala_vetta]}
  - {connectivity: vertex, degree: null, k: 3, n: 12, methods: [cheriyan_vempala_vetta]}
