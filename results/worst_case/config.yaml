worst_case:
  steps: 150
  seed: 0
  theorems: null
  again: true
  cells:
  - {theorem: factor, degree: 3, k: 0, n: 8, effort: 0.02}
  - {theorem: tsp, degree: 2, k: 2, n: 20, start: ladder, effort: 0.1}
  - {theorem: edge_connected, degree: 3, k: 1, n: 16, effort: 0.3}
  - {theorem: edge_tight, degree: 3, k: 3, n: 14, effort: 0.8}
  - {theorem: edge_even, degree: 4, k: 2, n: 20, effort: 2}
  - {theorem: edge_odd, degree: 3, k: 2, n: 24}
  - {theorem: edge_odd, degree: 5, k: 4, n: 28, choice: costliest}
  - {theorem: edge_two, degree: 3, k: 2, n: 24}
  - {theorem: edge_sequence, degree: 2, degree_spread: 2, k: 2, n: 16}
  - theorem: connected_sequence
    degree: 2
    degree_spread: 2
    k: 1
    n: 14
    choice: [cheapest, costliest]
    effort: 0.3
  - {theorem: vertex_tight, connectivity: vertex, degree: 4, k: 4, n: 12, effort: 0.6}
  - theorem: vertex_odd
    connectivity: vertex
    degree: 3
    k: 2
    n: 28
    choice: [cheapest, costliest]
    effort: 0.6
  - {theorem: vertex_wide, connectivity: vertex, degree: 4, k: 2, n: 30, effort: 0.6}
  - {theorem: edge_free, degree: null, k: 2, n: 16, start: hubs, effort: 0.15}
  - {theorem: vertex_free, connectivity: vertex, degree: null, k: 2, n: 16, start: hubs,
    effort: 0.15}
  - {theorem: parallel, multigraph: true, degree: 3, k: 3, n: 12}
  - {theorem: parallel, multigraph: true, degree: 4, k: 2, n: 12, effort: 0.6}
  - {theorem: parallel, multigraph: true, degree: 3, k: 1, n: 12, effort: 0.6}
  - {theorem: edge_range_wide, max_degree: 3, k: 2, n: 16, effort: 0.3}
  - {theorem: edge_range_tight, max_degree: 3, degree_spread: 1, k: 3, n: 12, effort: 0.3}
  - {theorem: edge_range, min_degree: 4, max_degree: 5, k: 2, n: 20, effort: 0.3}
  - {theorem: connected_range, min_degree: 2, max_degree: 3, k: 1, n: 14, effort: 0.3}
  - {theorem: vertex_range_wide, connectivity: vertex, max_degree: 4, k: 3, n: 14,
    effort: 0.3}
  - {theorem: vertex_range_tight, connectivity: vertex, max_degree: 3, degree_spread: 1,
    k: 3, n: 12, effort: 0.3}
  - {theorem: vertex_range, connectivity: vertex, min_degree: 4, max_degree: 5, k: 2,
    n: 20, effort: 0.3}
  - {theorem: tree_bounded, max_degree: 2, k: 1, n: 12, effort: 0.3}
  - {theorem: tree_leaves, max_degree: 1, degree_spread: 4, k: 1, n: 12, effort: 0.3}
  - {theorem: tree_off_by_one, max_degree: 2, k: 1, n: 8, effort: 0.02}
  - {theorem: connected_leaves, degree: 1, degree_spread: 3, k: 1, n: 14}
  - {theorem: edge_bicriteria, max_degree: 3, k: 2, n: 12, effort: 0.5}
  - {theorem: vertex_any_weights, connectivity: vertex, degree: null, k: 2, n: 12,
    effort: 0.2}
