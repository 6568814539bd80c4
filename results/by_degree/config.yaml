family: [uniform, clusters, nested]
path: null
n: 48
seeds: 20
degree: [3, 4, 5, 6, 7, 8, 9, 10, 11]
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
- methods: [algorithm1]
- connectivity: vertex
  methods: [algorithm3]
