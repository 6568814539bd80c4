family: [uniform, clusters, shortest_paths]
path: null
n: 60
seeds: 15
degree: [3, 4]
degree_spread: 0
k: 2
connectivity: edge
multigraph: false
methods: [paper]
choice: cheapest
time_limit: null
memory_limit: null
reference: auto
reference_time_limit: 20
cells:
- max_degree: [2, 3, 4]
  k: 1
  methods: [singh_lau, fekete]
- max_degree: [2, 3, 4]
  k: 2
  methods: [lau_naor, paper]
