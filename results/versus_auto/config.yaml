family: [uniform, clusters]
path: null
n: [30, 60, 120, 250, 500]
seeds: 5
degree: [3, 4]
degree_spread: 0
k: 2
connectivity: edge
multigraph: false
methods: [paper, auto]
choice: cheapest
time_limit: null
memory_limit: null
reference: none
reference_time_limit: null
cells:
- degree: [2, 3]
  k: 2
- {degree: 4, k: 4}
- {connectivity: vertex, degree: 5, k: 3}
