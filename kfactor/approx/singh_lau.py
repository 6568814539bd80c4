"""Singh and Lau: a spanning tree no heavier than the best within the limits, but off them by 1.

For any weights. Repeat: take a basic optimum of the spanning tree LP with the degree rows that are
left, fix the pairs at 0 and at 1, and drop the rows of each vertex with at most two fractional
pairs. No step raises the LP's weight. The two pairs at such a vertex sum to more than 0 and less
than 2, so however they end, its degree misses a limit by at most 1.

M. Singh and L. C. Lau, Approximating minimum bounded degree spanning trees to within one of
optimal, Journal of the ACM 62(1), 2015. The steps are a reconstruction.

>>> import kfactor
>>> sites = kfactor.generate("uniform", n=24, seed=2)
>>> tree = kfactor.solve(sites, k=1, max_degree=2, method="singh_lau")
>>> tree.status, tree.violation, tree.weight <= tree.lower_bound
('relaxed', 1, True)
"""

import numpy as np
from scipy.cluster.hierarchy import linkage

from kfactor.approx.degree_lp import DegreeLp
from kfactor.arrays import Bools, Edges, Floats, Ints, copies_of, degrees_of, distinct_edges
from kfactor.errors import VerificationError
from kfactor.graph.flow import flows_of, max_flow, reached
from kfactor.graph.spanning import components, minimum_spanning_tree
from kfactor.guarantees import sizes_of
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import Deadline, Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    """The kept links, and the new ones that join their components into a tree."""
    n, spanning = problem.n, minimum_spanning_tree(problem.space, problem.keep)
    forest = spanning[copies_of(spanning, problem.keep, n) > 0]
    lp = DegreeLp(problem, _Subtours(forest, settings.deadline), forest, settings.deadline)
    x, rounds, dropped = lp.first_optimum(), 1, 0
    support = lp.pairs
    while True:
        lp.take(x == 1, x)
        if not len(lp.pairs):
            break
        limited = np.isfinite(lp.low) | np.isfinite(lp.high)
        if not (few := limited & np.isin(degrees_of(lp.pairs, n), (1, 2))).any():
            raise VerificationError("Singh and Lau's relaxation is stuck")
        lp.low[few], lp.high[few] = -np.inf, np.inf
        x, rounds, dropped = lp.next_optimum(), rounds + 1, dropped + int(few.sum())
    return Outcome(
        distinct_edges(np.vstack((problem.keep, lp.taken)), n),
        # With lower limits, a graph with cycles can be lighter than every tree.
        lower_bound=lp.bound if sizes_of(problem).tree_will_do else None,
        stages={"support": support},
        evidence={"support": lp.duals},
        events={"LP optima": rounds, "limits dropped": dropped},
    )


class _Subtours:
    """The spanning tree polytope: at most |S| − 1 inside each set, and n − 1 in all."""

    each_end, both_ends = 0, 1

    def __init__(self, forest: Edges, deadline: Deadline) -> None:
        self._forest, self._deadline = forest, deadline

    def limits(self, sets: Bools) -> tuple[Floats, Floats]:
        most = sets.sum(axis=1) - 1.0
        return np.where(sets.all(axis=1), most, -np.inf), most

    def candidates(self, edges: Edges, x: Floats, reduced: Floats) -> Bools:
        return np.vstack((self._kruskal_sets(reduced), *self._densest_sets(len(reduced), edges, x)))

    def _kruskal_sets(self, reduced: Floats) -> Bools:
        """The components that Kruskal's algorithm forms. At the last multipliers they are all the
        sets that need one, so they save most of the rounds.
        """
        n, costs = len(reduced), reduced - reduced.min() + 1
        costs[tuple(self._forest.T)] = costs[tuple(self._forest.T[::-1])] = 0
        costs = costs[np.triu_indices(n, 1)]
        merges = linkage(np.minimum(costs, np.finfo(float).max), "single")[:, :2].astype(int)
        sets = np.eye(2 * n - 1, n, dtype=np.bool_)
        for place, (one, other) in enumerate(merges.tolist(), n):
            sets[place] = sets[one] | sets[other]
        return sets[n:]

    def _densest_sets(self, n: int, edges: Edges, x: Floats) -> list[Bools]:
        """Padberg and Wolsey's cuts: for each vertex, the densest set in which it is the first.

        |S| − x(S) is half the cut around S, plus 1 − x(v)/2 for each v in S. A violated set stays
        so if it takes in the other end of an edge at 1, so those edges are contracted.
        """
        part: Ints = np.unique(components(n, edges[x == 1]), return_inverse=True)[1]
        between = part[edges[:, 0]] != part[edges[:, 1]]
        count, ends, half = part.max() + 1, part[edges[between]], x[between] / 2
        nodes, source, sink = np.arange(count), count, count + 1
        spare = 1 - np.bincount(ends.ravel(), half.repeat(2), count)
        flows = flows_of(
            count + 2,
            np.concatenate((np.full(count, source), nodes, ends[:, 0])),
            np.concatenate((nodes, np.full(count, sink), ends[:, 1])),
            np.concatenate((np.maximum(-spare, 0), np.maximum(spare, 0), half)),
            np.concatenate((np.zeros(2 * count), half)),
        )
        flows.sink[sink], found = True, [part == nodes[:, None]]
        for v in nodes:
            self._deadline.check("the search for violated sets")
            flows.capacity[2 * v] = flows.residual[2 * v] = np.inf
            max_flow(flows, source, np.inf)
            inside = np.isin(np.arange(count), reached(flows))
            piece = components(count, ends[inside[ends].all(axis=1)])
            found.append((piece == piece[v])[None, part])
            flows.capacity[2 * v] = flows.residual[2 * v] = 0
            flows.sink[v] = True
        return found
