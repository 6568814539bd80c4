family: [uniform, clusters]
path: null
n: [30, 60, 120, 250]
seeds: 10
degree: [3, 4]
degree_spread: 0
k: 4
connectivity: edge
multigraph: false
methods: [algorithm1]
choice: cheapest
time_limit: null
memory_limit: null
reference: auto
reference_time_limit: 20
cells:
- {degree: 5, n: 10000, seeds: 1, reference: lower_bound, reference_time_limit: 30}
- {degree: 5, n: 3000, seeds: 2, reference: lower_bound}
- degree: 5
  n: [1000, 500]
  seeds: 3
- degree: 4
  k: 2
  n: [1000, 500]
  seeds: 3
- {degree: 5}
- {degree: 4, k: 2}
