"""Fukunaga and Nagamochi: a k-edge-connected multigraph with given degrees, all at least 2.

Take the cheapest loopless multigraph with these degrees, add ⌈k/2⌉ copies of Christofides' tour,
and split off down to the degrees again. On metric weights a tour weighs at most 3/k times the
optimum, and splitting costs nothing. The ratio is 2.5 for even k and 2.5 + 1.5/k for odd k, against
the cheapest multigraph.

A vertex with two neighbours always has a split that makes no loop. One with a single neighbour can
only drop two copies, which that neighbour must be able to spare. So the vertices are finished in
the tour's order: each still has edges to the next, whose degree is still too high. The last is one
of largest degree, and no finished vertex could be its only neighbour.

T. Fukunaga and H. Nagamochi, Network design with edge-connectivity and degree constraints, Theory
of Computing Systems 45(3), 2009. The steps are a reconstruction.

>>> import kfactor
>>> line = kfactor.Instance.from_points([[0], [1], [10], [11]])
>>> network = kfactor.solve(line, degree=4, k=2, multigraph=True, method="fukunaga_nagamochi")
>>> network.weight, network.guarantee
(26.0, 2.5)
"""

from collections.abc import Sequence

import numpy as np

from kfactor.approx.christofides import christofides
from kfactor.approx.splitting import ConnectedGraph, Split, split_off
from kfactor.arrays import cycle_edges
from kfactor.graph.factor import cheapest_factor
from kfactor.graph.spanning import tree_bound
from kfactor.outcome import Outcome
from kfactor.problem import Problem
from kfactor.settings import Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    """The multigraph."""
    instance, degrees, k = problem.instance, problem.low, problem.k
    factor, duals = cheapest_factor(problem, settings.deadline)
    if problem.n <= 3:  # the degrees allow no other graph
        return Outcome(
            factor, instance.weight(factor), {"factor": factor}, evidence={"factor": duals}
        )
    tour = christofides(instance.space, settings.deadline)
    tours = (k + 1) // 2
    edges = np.concatenate((factor, *[cycle_edges(tour.order)] * tours))
    # No split keeps a vertex between four bridges connected, so k = 1 allows no bridge to arise.
    graph = ConnectedGraph(instance, edges, max(k, 2), False, settings.deadline)

    order = np.roll(tour.order, -1 - degrees[tour.order].argmax()).tolist()
    before = dict(zip(order, np.roll(order, 1), strict=True))

    def needs_no_loop(splits: Sequence[Split]) -> bool:
        """Dropping two copies must leave no vertex with only a finished neighbour."""
        x, u, v = splits[0]
        if u != v or list(graph.copies[x]) == [u]:
            return True
        if before[u] == x:
            return 2 * graph.copies[x][u] >= graph.degree[x] - degrees[x]
        return degrees[u] <= degrees[before[u]]

    events = split_off(graph, order, degrees, needs_no_loop)
    return Outcome(
        graph.edges,
        lower_bound=max(instance.weight(factor), tree_bound(instance.weight(tour.tree), k)),
        stages={"factor": factor, **tour.stages},
        repairs=tuple(graph.repairs),
        evidence={"factor": duals, **tour.evidence},
        events=dict(events),
    )
