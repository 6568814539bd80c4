"""Switches that make any graph with feasible degrees k-connected.

A switch replaces the edges aa' and bb' by ab and a'b'. As in Edmonds' proof of the feasibility
condition, a is taken from one side of a weak cut and b from the other. The switch is kept if the
ends of both old edges are as well connected as before.

Why this always ends: a weak cut that resists gets a run of arbitrary switches. Such runs lead from
any graph to any other with the same degrees (Hakimi), and by the theorems of Edmonds and of Wang
and Kleitman one of those is k-connected. So every run has a fixed positive chance to finish the
job, and the loop ends with probability 1.
"""

import numpy as np

from kfactor.arrays import Edges, Ints, distinct_edges, without
from kfactor.graph.connectivity import is_connected
from kfactor.graph.flow import reached
from kfactor.graph.mutable import MutableGraph
from kfactor.problem import Problem
from kfactor.settings import NEVER, Deadline

_PATIENCE = 5  # guided tries per edge of the graph, before a run of arbitrary switches
_GRACE = 5.0  # seconds that a passed deadline still allows, since without this there is no graph


def connect_by_switches(
    problem: Problem, edges: Edges, model: Edges, deadline: Deadline = NEVER
) -> Edges:
    """A k-connected graph with the degrees of ``edges``, which must allow one.

    ``model`` is any k-connected graph on the same vertices. It has an edge across every weak cut
    that the graph lacks, so only the ends of those edges need testing.
    """
    if not len(_missing(model, edges, problem.n)):
        return edges
    graph = _Switcher(problem, edges, Deadline(max(deadline.at, Deadline.after(_GRACE).at)))
    batch = 1  # weak pairs to join before the next test of the whole graph
    while not is_connected(problem.n, edges, problem.k, problem.by_vertex):
        suspects = graph.random.permutation(_missing(model, edges, problem.n)).tolist()
        joined = 0
        while suspects and joined < batch:
            joined += graph.join(*suspects.pop())
        edges, batch = graph.edges, 2 * batch
    return edges


def _missing(model: Edges, edges: Edges, n: int) -> Edges:
    """The pairs of which the model has more copies."""
    return distinct_edges(without(model, edges, n), n)


class _Switcher(MutableGraph):
    """The graph while it is being switched."""

    def __init__(self, problem: Problem, edges: Edges, deadline: Deadline) -> None:
        super().__init__(problem.n, edges, problem.by_vertex)
        self.problem, self.deadline = problem, deadline
        self.patience = _PATIENCE * len(edges)
        self.random = np.random.default_rng(0)

    def join(self, u: int, v: int) -> bool:
        """Switch until k paths join u and v, or patience runs out. Tells whether any lacked."""
        for tries in range(self.patience):
            self.deadline.check("the construction")
            if self._paths(u, v) >= self.problem.k:
                return tries > 0
            self._try_switch(*self._across_last_cut())
            u, v = v, u
        for _ in range(self.random.geometric(0.5)):
            if switch := self._draw(*self.random.integers(self.problem.n, size=2).tolist()):
                self._switch(*switch)
        return True

    def _paths(self, u: int, v: int) -> float:
        return self.paths(u, v, self.problem.k)

    def _across_last_cut(self) -> tuple[int, int]:
        """A vertex on each side of the cut that stopped the last flow, mostly close together."""
        n, shift = self.problem.n, self.network.shift
        nodes = reached(self.network.flows)
        a = self._early(nodes[nodes >= shift] - shift)
        beyond = np.ones(n, np.bool_)
        beyond[nodes % n] = False
        others = np.flatnonzero(beyond)
        return a, self._early(others[np.argsort(np.abs(others - a), kind="stable")])

    def _early(self, choices: Ints) -> int:
        """A random choice whose rank is uniform on a logarithmic scale."""
        return int(choices[int((len(choices) + 1) ** self.random.random()) - 1])

    def _try_switch(self, a: int, b: int) -> None:
        if switch := self._draw(a, b):
            _, a2, _, b2 = switch
            before = self._paths(a, a2), self._paths(b, b2)
            self._switch(a, a2, b, b2)
            if self._paths(a, a2) < before[0] or self._paths(b, b2) < before[1]:
                self._switch(a, b, a2, b2)

    def _draw(self, a: int, b: int) -> tuple[int, int, int, int] | None:
        """A random switch that joins a and b, unless it makes a loop or a forbidden copy."""
        near = self.copies
        a2, b2 = ([*near[v].elements()][self.random.integers(self.degree[v])] for v in (a, b))
        if a in (b, b2) or a2 in (b, b2):
            return None
        if not self.problem.multigraph and (b in near[a] or b2 in near[a2]):
            return None
        return a, a2, b, b2

    def _switch(self, a: int, a2: int, b: int, b2: int) -> None:
        self.exchange([(a, a2), (b, b2)], [(a, b), (a2, b2)])
