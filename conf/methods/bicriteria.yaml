# @package _global_
# The two algorithms that may break the limits on the degrees, beside the best one that keeps them.
methods: [paper, singh_lau, lau_naor]
