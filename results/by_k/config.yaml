family: [uniform, clusters, nested]
path: null
n: 48
seeds: 20
degree: [3, 4]
degree_spread: 0
k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
connectivity: edge
multigraph: false
methods: [paper]
choice: cheapest
time_limit: null
memory_limit: null
reference: auto
reference_time_limit: 20
cells:
- connectivity: vertex
  degree: 19
  n: 60
  methods: [algorithm3]
- degree: 11
  methods: [algorithm1]
- degree: 10
  methods: [algorithm1]
- degree: 3
  k: 3
  n: 36
  methods: [chan]
- degree: 4
  k: 4
  n: 36
  methods: [chan]
- degree: 5
  k: 5
  n: 36
  methods: [chan]
- degree: 6
  k: 6
  n: 36
  methods: [chan]
- degree: 7
  k: 7
  n: 36
  methods: [chan]
- degree: 8
  k: 8
  n: 36
  methods: [chan]
- degree: 9
  k: 9
  n: 36
  methods: [chan]
- degree: 10
  k: 10
  n: 36
  methods: [chan]
