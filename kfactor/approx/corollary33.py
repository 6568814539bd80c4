"""Corollary 3.3 of Manthey and Waanders: k-vertex-connectivity with minimum degree ≥ 2k.

With one more edge at each vertex, Lemma 3.1 allows an H of maximum degree k + 1. So Algorithm 3
runs on the graph from Chan et al.'s first step, and does not pay for their matching. The ratio is
5 + (2k−2)/n on metric weights, for regular degrees and for sequences (Theorem 4.2).

>>> import kfactor
>>> two_groups = kfactor.Instance.from_points([[0]] * 5 + [[1]] * 5)
>>> network = kfactor.solve(two_groups, 4, k=2, connectivity="vertex", method="corollary33")
>>> network.weight, network.guarantee
(2.0, 5.2)
"""

from kfactor.approx.algorithm3 import connect_factor
from kfactor.approx.chan import near_regular_graph
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    """Algorithm 3 with an H whose degrees are k or k + 1."""
    return connect_factor(problem, settings, lambda _: near_regular_graph(problem, settings))
