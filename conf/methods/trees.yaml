# @package _global_
# For k = 1 with limits or leaves. singh_lau may break the limits by 1: see the column violation.
methods: [fekete, kern_manthey, singh_lau, auto]
