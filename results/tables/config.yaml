family: [uniform, clusters, nested, shortest_paths]
path: null
n: 48
seeds: 30
degree: [3, 4]
degree_spread: 0
k: 2
connectivity: edge
multigraph: false
methods: [paper]
choice: cheapest
time_limit: null
memory_limit: null
reference: exact
reference_time_limit: 120
cells:
- degree: 2
  k: 2
  n: [12, 24, 48]
- degree: [3, 5]
  k: 1
- degree: 3
  k: 3
  n: [12, 24]
- degree: 4
  k: 4
  n: [24, 48]
- {degree: 5, k: 5, n: 24}
- degree: 4
  k: 2
  n: [12, 24, 48]
- degree: 6
  k: [2, 4]
- degree: 3
  k: 2
  n: [12, 24, 48, 96]
- degree: 5
  k: [2, 3, 4]
- degree: [3, 4]
  k: 2
  methods: [cornelissen]
- degree: 2
  degree_spread: 2
  k: [1, 2]
- degree: 4
  degree_spread: 2
  k: [3, 4]
- {connectivity: vertex, degree: 4, k: 4, n: 24}
- connectivity: vertex
  degree: 3
  k: 2
  methods: [algorithm3]
- connectivity: vertex
  degree: 5
  k: 3
  n: [12, 24]
- connectivity: vertex
  degree: 4
  k: 2
  n: [12, 24, 48]
- {connectivity: vertex, degree: 6, k: 3, n: 24}
- connectivity: vertex
  degree: [3, 4]
  degree_spread: 2
  k: 2
  n: 24
- {connectivity: vertex, degree: 5, degree_spread: 2, k: 3, n: 25}
- degree: null
  k: 2
  connectivity: [edge, vertex]
  n: 24
- degree: null
  k: 3
  connectivity: [edge, vertex]
  n: 12
- {multigraph: true, degree: 4, k: 2, n: 24}
- multigraph: true
  degree: [3, 5]
  k: 3
  n: 24
- max_degree: [2, 3]
  k: 1
  n: 24
- {degree: 1, degree_spread: 3, k: 1, n: 24}
- connectivity: vertex
  degree: null
  k: 2
  n: 24
  methods: [cheriyan_vempala_vetta]
- connectivity: vertex
  degree: null
  k: 3
  n: 12
  methods: [cheriyan_vempala_vetta]
