family: [uniform, clusters, nested, shortest_paths]
path: null
n: 24
seeds: 10
degree: [3, 4]
degree_spread: 0
k: 2
connectivity: edge
multigraph: false
methods: [auto, local_search]
choice: cheapest
time_limit: null
memory_limit: null
reference: exact
reference_time_limit: 120
cells:
- {degree: 1, degree_spread: 3, k: 1}
- {degree: 3, degree_spread: 2, k: 3}
- {connectivity: vertex, degree: 4, k: 3}
- connectivity: vertex
  degree: [5, 6]
  k: 4
- {connectivity: vertex, degree: 2, degree_spread: 2, k: 2}
- {connectivity: vertex, degree: 3, degree_spread: 2, k: 3}
- {connectivity: vertex, degree: 6, k: 6, n: 10}
