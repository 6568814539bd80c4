"""Kern and Manthey: a connected graph with any given degrees, leaves included, within 7.

Take the minimum factor F, and Fekete et al.'s tree T with the degrees as upper limits. While an
edge uv of T joins two components of F, replace some uu′ and vv′ of F ∖ T by uv and u′v′. Both
exist, since no degree is higher in T than in F, and uv is not in F. On metric weights that costs at
most 2·w(uv), and no edge of T ever leaves. The optimum holds a tree within the limits, so T is
within 3 of it, and the ratio is 1 + 2·3.

W. Kern and B. Manthey, Operations Research Letters, 2017. The steps are a reconstruction.

>>> import kfactor
>>> line = kfactor.Instance.from_points([[0], [1], [10], [11], [12], [13]])
>>> found = kfactor.solve(line, degree=[1, 1, 3, 3, 3, 3], k=1, method="paper")
>>> found.algorithm, found.weight, found.guarantee
('kern_manthey', 29.0, 7.0)
"""

from itertools import product

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from kfactor.approx import fekete
from kfactor.arrays import Edges, as_edges, copies_of, without
from kfactor.graph.factor import cheapest_factor
from kfactor.graph.spanning import components
from kfactor.instances.space import Space, edge_weights
from kfactor.outcome import Outcome, Repair
from kfactor.problem import Problem
from kfactor.settings import Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    """The connected factor."""
    instance, n = problem.instance, problem.n
    factor, duals = cheapest_factor(problem, settings.deadline)
    bound = instance.weight(factor)
    if not components(n, factor).any():
        return Outcome(factor, bound, {"factor": factor}, evidence={"factor": duals})

    limited = fekete.run(problem, settings)
    tree = limited.edges[np.argsort(instance.weights(limited.edges), kind="stable")]
    graph, repairs, passes = _Factor(n, factor, tree), [], 0
    # A swap of two bridges joins nothing, so the components are found again after each pass. Within
    # one, a class holds whole components, and an edge between two classes joins two components.
    while (component := components(n, graph.edges)).any():
        passes += 1
        crossing = np.flatnonzero(component[tree[:, 0]] != component[tree[:, 1]])
        classes = DisjointSet(np.unique(component).tolist())
        for index, ends in zip(crossing, component[tree[crossing]].tolist(), strict=True):
            settings.deadline.check("Kern and Manthey's swaps")
            if classes.merge(*ends):
                repairs.append(graph.swap_in(instance.space, *tree[index].tolist()))
    return Outcome(
        graph.edges,
        lower_bound=max(bound, limited.lower_bound or 0.0),
        stages={"factor": factor},
        repairs=tuple(repairs),
        evidence={"factor": duals},
        parts={"T": limited},
        events={**limited.events, "swap": len(repairs), "passes": passes},
    )


class _Factor:
    """F's edges, and for each vertex the neighbour and the row of each of its edges outside T."""

    def __init__(self, n: int, factor: Edges, tree: Edges) -> None:
        self.edges = factor.copy()
        self._in_tree = set(map(frozenset, without(tree, factor, n).tolist()))
        self._loose: list[dict[int, int]] = [{} for _ in range(n)]
        rows = np.flatnonzero(copies_of(factor, tree, n) == 0)
        for row, (u, v) in zip(rows.tolist(), factor[rows].tolist(), strict=True):
            self._loose[u][v] = self._loose[v][u] = row

    def swap_in(self, space: Space, u: int, v: int) -> Repair:
        """Make the cheapest swap that brings in this edge of T, which joins two components."""
        loose = self._loose
        far = as_edges(list(product(loose[u], loose[v])))
        old = np.column_stack((np.tile([u, v], len(far)), far.ravel()))
        costs = edge_weights(space, far) - edge_weights(space, old).reshape(-1, 2).sum(axis=1)
        x, y = far[costs.argmin()].tolist()
        rows = [loose[u].pop(x), loose[v].pop(y)]
        del loose[x][u], loose[y][v]
        if frozenset((x, y)) not in self._in_tree:
            loose[x][y] = loose[y][x] = rows[1]
        removed = self.edges[rows]
        self.edges[rows] = added = as_edges([(u, v), (x, y)])
        return Repair("swap", removed, added, float(costs.min() + edge_weights(space, added)[0]))
