"""Christofides' algorithm: a tour of at most 1.5 times the optimum, on metric weights.

Add to a minimum spanning tree a minimum perfect matching on its vertices of odd degree, walk an
Euler circuit, and skip each vertex seen before. The tour also weighs at most 3/k times the cheapest
k-edge-connected graph (Lemma 2.10 of Manthey and Waanders), and at most twice the tree.

>>> import kfactor
>>> line = kfactor.Instance.from_points([[0], [3], [1], [2]])
>>> kfactor.solve(line, degree=2, method="christofides").weight
6.0
"""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Ints, cycle_edges, degrees_of
from kfactor.graph.factor import minimum_matching
from kfactor.graph.spanning import minimum_spanning_tree
from kfactor.instances.space import Space
from kfactor.outcome import Inequality, Outcome
from kfactor.problem import Problem
from kfactor.settings import NEVER, Deadline, Settings

TOUR_INEQUALITIES = (
    Inequality("tour", {"tree": 1, "tree matching": 1}),
    Inequality("tree matching", {"tree": 1}),
    Inequality("tree matching", {"tour": 0.5}),
)


class ChristofidesTour(NamedTuple):
    """The vertices in the tour's order, and the two graphs that it was made from."""

    order: Ints
    tree: Edges
    matching: Edges

    @property
    def stages(self) -> dict[str, Edges]:
        """The graphs that ``TOUR_INEQUALITIES`` speak of."""
        return {"tree": self.tree, "tree matching": self.matching, "tour": cycle_edges(self.order)}


def christofides(space: Space, deadline: Deadline = NEVER) -> ChristofidesTour:
    """The tour through all vertices of the space."""
    n = len(space.data)
    tree = minimum_spanning_tree(space)
    matching = minimum_matching(space, np.flatnonzero(degrees_of(tree, n) % 2), deadline)
    circuit = _euler_circuit(n, np.concatenate((tree, matching)))
    return ChristofidesTour(np.array(list(dict.fromkeys(circuit))), tree, matching)


def run(problem: Problem, settings: Settings) -> Outcome:
    """The tour as a connected 2-factor."""
    instance = problem.instance
    tour = christofides(instance.space, settings.deadline)
    return Outcome(
        cycle_edges(tour.order),
        # A tour holds a spanning tree. It holds two matchings only through the triangle inequality.
        lower_bound=instance.weight(tour.tree),
        stages=tour.stages,
        inequalities=TOUR_INEQUALITIES,
    )


def _euler_circuit(n: int, edges: Edges) -> list[int]:
    """Hierholzer's algorithm, from vertex 0."""
    unused: list[list[int]] = [[] for _ in range(n)]
    for u, v in edges.tolist():
        unused[u].append(v)
        unused[v].append(u)
    circuit, path = [], [0]
    while path:
        if unused[path[-1]]:
            v = unused[path[-1]].pop()
            unused[v].remove(path[-1])
            path.append(v)
        else:
            circuit.append(path.pop())
    return circuit
