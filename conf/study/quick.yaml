# @package _global_
# A first look: the paper's algorithms against the optimum, on families that need repair.
family: [uniform, clusters, nested]
n: [24, 36]
seeds: 5
cells:
  - {degree: 7, k: [2, 3, 4, 5, 6], n: 32}  # under the curve 4 - 3/k
  - {degree: [2, 3, 4, 5], k: 2, n: 36}
  - {degree: 4, k: 2, connectivity: vertex, n: [12, 24, 36]}
