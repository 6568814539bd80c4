# @package _global_
# The ratio over n. Up to n = 1,000 the reference is the optimum, or the bound that `exact` has
# reached at its limit. Beyond, it is a certified lower bound. A bound that the limit stops is valid,
# but depends on the machine's speed.
family: [uniform, clusters]
n: [30, 60, 120, 250]
seeds: 10
k: 4
methods: [algorithm1]
reference_time_limit: 20
cells:  # the longest first, so that no worker is left alone with one at the end
  - {degree: 5, n: 10000, seeds: 1, reference: lower_bound, reference_time_limit: 30}
  - {degree: 5, n: 3000, seeds: 2, reference: lower_bound}
  - {degree: 5, n: [1000, 500], seeds: 3}
  - {degree: 4, k: 2, n: [1000, 500], seeds: 3}
  - {degree: 5}
  - {degree: 4, k: 2}
