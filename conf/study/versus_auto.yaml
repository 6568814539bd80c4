# @package _global_
# The published algorithms against auto, in weight and in time. No optimum is needed for that.
family: [uniform, clusters]
n: [30, 60, 120, 250, 500]
seeds: 5
methods: [paper, auto]
reference: none
cells:
  - {degree: [2, 3], k: 2}
  - {degree: 4, k: 4}
  - {connectivity: vertex, degree: 5, k: 3}
