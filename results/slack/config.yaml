family: [uniform, clusters, nested, shortest_paths]
path: null
n: 48
seeds: 10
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
- methods: [cornelissen]
  degree: 3
  k: 1
- methods: [algorithm1]
  degree: [3, 4]
  k: 2
- methods: [algorithm1]
  degree: [4, 5]
  k: 4
- methods: [chan]
  degree: 3
  k: 3
  n: 24
- methods: [algorithm3]
  connectivity: vertex
  degree: 3
  k: 2
- methods: [algorithm3]
  connectivity: vertex
  degree: 5
  k: 3
  n: 24
- methods: [corollary33]
  connectivity: vertex
  degree: 4
  k: 2
- methods: [fukunaga_nagamochi]
  multigraph: true
  degree: 2
  k: 2
