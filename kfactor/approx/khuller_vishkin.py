"""Khuller and Vishkin: a k-edge-connected graph, with free degrees, of at most twice the optimum.

Replace each pair by two arcs, find the cheapest arcs that give every vertex k edge-disjoint paths
from a root, and forget the directions. Both directions of an optimal graph are such arcs, which
proves the ratio without the triangle inequality. With kept links at weight 0 and barred pairs left
out, it is the ratio of the added weight.

S. Khuller and U. Vishkin, Biconnectivity approximations and graph carvings, Journal of the ACM
41(2), 1994. The steps are a reconstruction.

>>> import kfactor
>>> square = kfactor.Instance.from_points([[0, 0], [0, 1], [1, 1], [1, 0]])
>>> ring = kfactor.solve(square, degree=None, k=2, method="khuller_vishkin")
>>> ring.weight, ring.lower_bound, ring.guarantee
(4.0, 3.0, 2.0)
"""

import numpy as np

from kfactor.approx.rooted_lp import cheapest_rooted, cheapest_star
from kfactor.approx.rooted_matroid import Rooting
from kfactor.arrays import distinct_edges
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    """The graph, whatever degrees the problem asks for."""
    # Any root will do. The searches end soonest with one where the vertices are dense.
    root = cheapest_star(problem.instance.space, problem.k)[0, 0] if problem.all_pairs else 0
    rooting = Rooting(problem.n, problem.k, False, np.array([root]))
    rooted = cheapest_rooted(problem, rooting, settings.deadline)
    return Outcome(
        distinct_edges(np.vstack((rooted.arcs, problem.keep)), problem.n),
        lower_bound=rooted.bound,
        stages={"arcs": rooted.arcs},
        evidence={"arcs": rooted.evidence},
        events=rooted.events,
    )
