"""Lau, Naor, Salavatipour and Singh: k-edge-connected within 2, with degrees of at most 2b + 3.

For any weights, and upper limits b. Repeat: take a basic optimum of the cut LP for what is still
missing, delete the pairs at 0, drop the limit of each vertex with at most four pairs left, and take
each pair with x ≥ 1/2, which lowers its ends' limits by x. Each edge costs at most twice its share
of the LP. A vertex that keeps its limit gets at most 2b edges. One that loses it has fewer by then,
and gets at most four more.

A lower limit is the cut around one vertex with a higher demand. It is never dropped, and so is met.

L. C. Lau, J. Naor, M. R. Salavatipour and M. Singh, Survivable network design with degree or order
constraints, SIAM Journal on Computing 39(3), 2009. The steps are a reconstruction.

>>> import kfactor
>>> sites = kfactor.generate("uniform", n=30)
>>> network = kfactor.solve(sites, k=3, max_degree=3, method="lau_naor")
>>> network.status, network.violation, network.guarantee
('relaxed', 2, 2.0)
"""

import numpy as np

from kfactor.approx.degree_lp import VIOLATED, DegreeLp
from kfactor.arrays import Bools, Edges, Floats, degrees_of
from kfactor.errors import VerificationError
from kfactor.graph.connectivity import SHORTFALL, near_side, network_of, short_flows, shuffled
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import Settings

_MAGNIFIED = round(2 * SHORTFALL / VIOLATED)  # so that the flows notice every violated cut


def run(problem: Problem, settings: Settings) -> Outcome:
    """The graph, with the kept links."""
    lp = DegreeLp(problem, _Cuts(problem.n, problem.k), problem.keep, settings.deadline)
    x, rounds, dropped = lp.first_optimum(), 1, 0
    support = lp.pairs
    while len(x):
        few = np.isfinite(lp.high) & np.isin(degrees_of(lp.pairs, problem.n), (1, 2, 3, 4))
        if not few.any() and x.max() < 1 / 2:
            raise VerificationError("Lau et al.'s rounding is stuck")
        lp.high[few], dropped = np.inf, dropped + int(few.sum())
        lp.take(x >= 1 / 2, x)
        if not len(lp.pairs):
            break
        x, rounds = lp.next_optimum(), rounds + 1
    return Outcome(
        lp.taken,
        lower_bound=lp.bound,
        stages={"support": support},
        evidence={"support": lp.duals},
        events={"LP optima": rounds, "limits dropped": dropped},
    )


class _Cuts:
    """At least k across each cut."""

    each_end, both_ends = 1, -2

    def __init__(self, n: int, k: int) -> None:
        self._n, self._k = n, k

    def limits(self, sets: Bools) -> tuple[Floats, Floats]:
        return np.full(len(sets), float(self._k)), np.full(len(sets), np.inf)

    def candidates(self, edges: Edges, x: Floats, reduced: Floats) -> Bools:
        network = network_of(self._n, edges, False, capacity=_MAGNIFIED * x)
        order, sides = shuffled(self._n), []
        for way in (order, order[::-1].copy()):  # the first vertices' cuts need the other side
            for _ in short_flows(network, way, _MAGNIFIED * self._k):
                sides.append(np.isin(np.arange(self._n), near_side(network)[0]))
        sets = np.array(sides, np.bool_).reshape(-1, self._n)
        return sets ^ sets[:, :1]  # a cut has one name
