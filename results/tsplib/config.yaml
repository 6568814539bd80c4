family:
- {name: files, unrounded: true}
path: [data/tsplib/berlin52.tsp, data/tsplib/st70.tsp, data/tsplib/kroA100.tsp, data/tsplib/rd100.tsp,
  data/tsplib/ch150.tsp, data/tsplib/kroA200.tsp, data/tsplib/a280.tsp, data/tsplib/pcb442.tsp]
n: [20, 40]
seeds: 1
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
reference_time_limit: 15
cells:
- degree: [2, 3]
  k: 2
- degree: [4, 5]
  k: 4
- {connectivity: vertex, degree: 5, k: 3}
