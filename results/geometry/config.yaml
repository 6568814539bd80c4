family: [uniform, clusters]
path: null
n: 48
seeds: 20
degree: 3
degree_spread: 0
k: 2
connectivity: edge
multigraph: false
methods: [algorithm1, algorithm3]
choice: cheapest
time_limit: null
memory_limit: null
reference: auto
reference_time_limit: 20
cells:
- family:
    name: clusters
    spread: [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0]
- family:
    name: clusters
    dimension: [1, 2, 3, 5, 10, 20]
