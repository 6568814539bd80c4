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
from kfactor.graph.neighbours import Neighbours
from kfactor.graph.spanning import minimum_spanning_tree
from kfactor.instances.space import Space
from kfactor.outcome import Evidence, Outcome
from kfactor.problem import Problem
from kfactor.settings import NEVER, Deadline, Settings


class ChristofidesTour(NamedTuple):
    """The vertices in the tour's order, and the two graphs that it was made from."""

    order: Ints
    tree: Edges
    matching: Edges
    evidence: dict[str, Evidence]

    @property
    def stages(self) -> dict[str, Edges]:
        """The three graphs, by the names that the verifier knows."""
        return {"tree": self.tree, "tree matching": self.matching, "tour": cycle_edges(self.order)}


def christofides(space: Space, deadline: Deadline = NEVER) -> ChristofidesTour:
    """The tour through all vertices of the space."""
    n = len(space.data)
    tree = minimum_spanning_tree(space)
    matching, duals = minimum_matching(space, np.flatnonzero(degrees_of(tree, n) % 2), deadline)
    circuit = _euler_circuit(n, np.concatenate((tree, matching)))
    evidence: dict[str, Evidence] = {"tree": Neighbours(space).order, "tree matching": duals}
    return ChristofidesTour(np.array(list(dict.fromkeys(circuit))), tree, matching, evidence)


def run(problem: Problem, settings: Settings) -> Outcome:
    """The tour as a connected 2-factor."""
    instance = problem.instance
    tour = christofides(instance.space, settings.deadline)
    # A tour holds a spanning tree. It holds two matchings only through the triangle inequality.
    bound = instance.weight(tour.tree)
    return Outcome(cycle_edges(tour.order), bound, tour.stages, evidence=tour.evidence)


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
