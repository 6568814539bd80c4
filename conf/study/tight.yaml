# @package _global_
# The tight families at sizes where they are near their limits, each against a verified cheap graph.
# More steps go on from there, and change the distances.
worst_case:
  steps: 1
  seed: 0
  theorems: null # a list of keys runs only those rows
  again: false
  cells:
    - {theorem: tsp, degree: 2, k: 2, start: ladder, n: 200}
    - {theorem: edge_tight, degree: 3, k: 3, start: shores, n: 400}
    - {theorem: edge_even, degree: 2, k: 2, start: decoys, n: 600}
    - {theorem: edge_even, degree: 4, k: 2, start: decoys, n: 400}
    - {theorem: edge_even, degree: 4, k: 4, start: decoys, n: 600}
    - {theorem: edge_odd, degree: 3, k: 2, start: decoys, n: 600}
    - {theorem: edge_odd, degree: 5, k: 3, start: decoys, n: 600}
    - {theorem: edge_odd, degree: 5, k: 4, start: decoys, n: 600}
    - {theorem: edge_two, degree: 2, k: 2, start: decoys, n: 600}
    - {theorem: edge_sequence, degree: 2, degree_spread: 1, k: 2, start: chessboard, n: 500, choice: costliest}
    - {theorem: edge_sequence, degree: 2, degree_spread: 1, k: 2, start: decoys, n: 600}
    - {theorem: edge_sequence, degree: 4, degree_spread: 1, k: 4, start: decoys, n: 600}
    - {theorem: vertex_tight, connectivity: vertex, degree: 4, k: 4, start: shores, n: 300}
    - {theorem: vertex_odd, connectivity: vertex, degree: 3, k: 2, start: archipelago, n: 320, choice: [cheapest, costliest]}
    - {theorem: vertex_odd, connectivity: vertex, degree: 5, k: 3, start: archipelago, n: 336}
    - {theorem: vertex_wide, connectivity: vertex, degree: 4, k: 2, start: archipelago, n: 320}
    - {theorem: edge_free, degree: null, k: 2, start: hubs, n: 200}
    - {theorem: vertex_free, connectivity: vertex, degree: null, k: 2, start: hubs, n: 200}
    - {theorem: parallel, multigraph: true, degree: 2, k: 2, start: detours, n: 601}
    - {theorem: edge_range_wide, max_degree: 3, k: 2, start: shores, n: 300}
    - {theorem: edge_range_tight, max_degree: 3, degree_spread: 1, k: 3, start: shores, n: 300}
    - {theorem: edge_range, min_degree: 2, max_degree: 3, k: 2, start: decoys, n: 400}
    - {theorem: vertex_range_wide, connectivity: vertex, max_degree: 4, k: 3, start: shores, n: 300}
    - {theorem: vertex_range_tight, connectivity: vertex, max_degree: 3, degree_spread: 1, k: 3, start: shores, n: 300}
    - {theorem: vertex_range, connectivity: vertex, min_degree: 4, max_degree: 5, k: 2, start: archipelago, n: 320}
    - {theorem: tree_bounded, max_degree: 2, k: 1, start: shores, n: 300}
    - {theorem: tree_leaves, max_degree: 1, degree_spread: 4, k: 1, start: octagon, n: 452}
    - {theorem: connected_leaves, degree: 4, k: 1, start: archipelago, n: 500}
    - {theorem: vertex_any_weights, connectivity: vertex, degree: null, k: 2, start: hubs, n: 200}
