"""Cheriyan, Vempala and Vetta: a k-vertex-connected graph, with free degrees, for any weights.

Raise the connectivity one level at a time. For level j, take roots that lie in no separator of
j − 1 vertices all together. From each, add the cheapest arcs that give every vertex j disjoint
paths, with the edges so far at weight 0. They weigh at most 2/(k + 1 − j) times the optimum.

Any j vertices will do as roots, and by a theorem of Mader's some three if n ≥ 6k². The ratio is the
sum over all roots, which is then at most 6·(1 + 1/2 + … + 1/k). With kept links at weight 0 and
barred pairs left out, it is the ratio of the added weight.

J. Cheriyan, S. Vempala and A. Vetta, An approximation algorithm for the minimum-cost k-vertex
connected subgraph, SIAM Journal on Computing 32(4), 2003. The steps are a reconstruction.

>>> import kfactor
>>> weights = [[0, 1, 9, 1], [1, 0, 1, 9], [9, 1, 0, 1], [1, 9, 1, 0]]
>>> square = kfactor.Instance.from_matrix(weights)
>>> ring = kfactor.solve(square, None, 2, "vertex", method="cheriyan_vempala_vetta")
>>> ring.weight, ring.guarantee
(4.0, 5.0)
"""

from dataclasses import replace
from itertools import combinations

import numpy as np

from kfactor.approx.rooted_lp import cheapest_rooted
from kfactor.approx.rooted_matroid import Rooting
from kfactor.arrays import Edges, Ints, degrees_of, distinct_edges
from kfactor.errors import VerificationError
from kfactor.graph.connectivity import is_connected
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import Deadline, Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    """The graph. The stage ``arcs j.i`` is what the i-th root of level j brings."""
    n, k, edges = problem.n, problem.k, problem.keep
    stages, evidence, bound, further = {}, {}, 0.0, 0
    for level in range(1, k + 1):
        if is_connected(n, edges, level, by_vertex=True):
            continue
        for turn, root in enumerate(roots_for(problem, edges, level, settings.deadline), 1):
            if turn > 1 and is_connected(n, edges, level, by_vertex=True):
                break
            step = replace(problem, k=level, keep=edges)
            rooting = Rooting(n, level, level > 1, np.array([root]))
            rooted = cheapest_rooted(step, rooting, settings.deadline)
            edges = distinct_edges(np.vstack((edges, rooted.arcs)), n)
            name, further = f"arcs {level}.{turn}", further + (turn > 1)
            stages[name], evidence[name] = rooted.arcs, rooted.evidence
            # For level 1 the bound is a whole tree, and else half the arcs.
            bound = max(bound, rooted.bound * (k + 1 - level if level > 1 else max(1, k / 2)))
    events = {"roots": len(stages), "further roots of a level": further}
    return Outcome(edges, lower_bound=bound, stages=stages, evidence=evidence, events=events)


def roots_for(problem: Problem, edges: Edges, level: int, deadline: Deadline) -> Ints:
    """Vertices that no level − 1 which separate the graph hold all. Fewer must not separate it."""
    n = problem.n
    order = np.argsort(degrees_of(edges, n), kind="stable")  # a low degree seldom separates
    if level <= 3 or n < 6 * problem.k**2:
        return order[:level]
    for three in combinations(order.tolist(), 3):
        deadline.check("the search for three roots")
        stays = ~np.isin(np.arange(n), three)
        rest = (np.cumsum(stays) - 1)[edges[stays[edges].all(axis=1)]]
        if is_connected(n - 3, rest, level - 3, by_vertex=True):
            return np.array(three)
    raise VerificationError(f"against Mader's theorem, any three vertices separate level {level}")
