# @package _global_
# Small metrics with the highest exact ratio, for every row of the table of guarantees but the two
# that only limits which differ between vertices can reach.
# n is the most vertices, effort multiplies the steps, and start names a first candidate.
worst_case:
  steps: 150
  seed: 0
  theorems: null # a list of keys runs only those rows
  cells:
    - {theorem: factor, degree: 3, k: 0, n: 8, effort: 0.02}
    - {theorem: tsp, degree: 2, k: 2, n: 40, start: ladder, effort: 0.1}
    - {theorem: edge_connected, degree: 3, k: 1, n: 16, choice: [cheapest, costliest], effort: 0.3}
    - {theorem: edge_tight, degree: 3, k: 3, n: 14, effort: 0.8}
    - {theorem: edge_tight, degree: 4, k: 4, n: 12, effort: 0.6}
    - {theorem: edge_even, degree: 4, k: 2, n: 20, choice: [cheapest, costliest], effort: 2}
    - {theorem: edge_even, degree: 4, k: 4, n: 24, choice: [cheapest, costliest]}
    - {theorem: edge_odd, degree: 3, k: 2, n: 24, choice: [cheapest, costliest]}
    - {theorem: edge_odd, degree: 5, k: 4, n: 28, choice: [cheapest, costliest]}
    - {theorem: edge_two, degree: 3, k: 2, n: 24, choice: [cheapest, costliest]}
    - {theorem: edge_sequence, degree: 2, degree_spread: 2, k: 2, n: 16, choice: [cheapest, costliest]}
    - {theorem: connected_sequence, degree: 2, degree_spread: 2, k: 1, n: 14, choice: [cheapest, costliest], effort: 0.3}
    - {theorem: vertex_tight, connectivity: vertex, degree: 4, k: 4, n: 12, effort: 0.6}
    - {theorem: vertex_odd, connectivity: vertex, degree: 3, k: 2, n: 28, choice: [cheapest, costliest], effort: 0.6}
    - {theorem: vertex_odd, connectivity: vertex, degree: 5, k: 3, n: 24, choice: [cheapest, costliest], effort: 0.6}
    - {theorem: vertex_wide, connectivity: vertex, degree: 4, k: 2, n: 30, choice: [cheapest, costliest], effort: 0.6}
    - {theorem: edge_free, degree: null, k: 2, n: 30, start: hubs, effort: 0.15}
    - {theorem: vertex_free, connectivity: vertex, degree: null, k: 2, n: 30, start: hubs, effort: 0.15}
    - {theorem: parallel, multigraph: true, degree: 3, k: 3, n: 12}
    - {theorem: parallel, multigraph: true, degree: 4, k: 2, n: 12, effort: 0.6}
    - {theorem: parallel, multigraph: true, degree: 3, k: 1, n: 12, effort: 0.6}
    - {theorem: edge_range_wide, max_degree: 3, k: 2, n: 16, effort: 0.3}
    - {theorem: edge_range, min_degree: 4, max_degree: 5, k: 2, n: 20, effort: 0.3}
    - {theorem: connected_range, min_degree: 2, max_degree: 3, k: 1, n: 14, effort: 0.3}
    - {theorem: vertex_range_wide, connectivity: vertex, max_degree: 4, k: 3, n: 14, effort: 0.3}
    - {theorem: vertex_range, connectivity: vertex, min_degree: 4, max_degree: 5, k: 2, n: 20, effort: 0.3}
