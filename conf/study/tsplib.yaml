# @package _global_
# Instances of TSPLIB (Reinelt 1991), which are not part of kfactor: run this where data/tsplib holds
# them. The distances are not rounded, since rounding breaks the triangle inequality.
family: [{name: files, unrounded: true}]
path:
  - data/tsplib/berlin52.tsp
  - data/tsplib/st70.tsp
  - data/tsplib/kroA100.tsp
  - data/tsplib/rd100.tsp
  - data/tsplib/ch150.tsp
  - data/tsplib/kroA200.tsp
  - data/tsplib/a280.tsp
  - data/tsplib/pcb442.tsp
seeds: 1
reference_time_limit: 15
cells:
  - {degree: [2, 3], k: 2}
  - {degree: [4, 5], k: 4}
  - {connectivity: vertex, degree: 5, k: 3}
