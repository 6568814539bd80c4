"""A valid graph for every feasible request with exact or free degrees and all pairs allowed.

It is laid along a tour. The backbone is a ring that is as well connected as the smallest degree
allows, or a caterpillar if that degree is 1. For a regular degree it is the answer. Otherwise the
vertices that ask for more are joined to others nearby, and those that find no partner take over the
ends of existing edges. Only if that costs the backbone an edge can a weak cut arise, which switches
then remove.
"""

from itertools import islice

import numpy as np

from kfactor.arrays import Edges, Ints, as_edges, degrees_of
from kfactor.graph.neighbours import adjacency
from kfactor.graph.realise import realise
from kfactor.graph.spanning import minimum_spanning_tree, tree_order
from kfactor.problem import Problem
from kfactor.search.ring import ring
from kfactor.search.switching import connect_by_switches
from kfactor.settings import NEVER, Deadline


def construct(problem: Problem, order: Ints | None = None, deadline: Deadline = NEVER) -> Edges:
    """A graph that meets the feasible request. The same arguments give the same graph.

    ``order`` is the tour to follow, by default a walk around the minimum spanning tree. The
    deadline only matters to rare degrees that take seconds to connect, and raises TimeLimitError.
    """
    n, k, multigraph = problem.n, problem.k, problem.multigraph
    if problem.degrees is None and k == 1:
        return minimum_spanning_tree(problem.instance.space)
    order = tree_order(problem.instance.space) if order is None else order
    if problem.degrees is None:
        return order[ring(n, k, multigraph)]
    if k == 0:
        return realise(problem.degrees, order, multigraph)

    # From here on a vertex is its place on the tour. Place 0 may have to take a spare edge.
    order = np.roll(order, -int(problem.degrees[order].argmax()))
    degrees = problem.degrees[order]
    least = int(degrees.min())
    backbone = ring(n, least, multigraph) if least > 1 else _caterpillar(degrees)
    if degrees.sum() == backbone.size:
        return order[backbone]
    graph = _complete(backbone, degrees, multigraph)
    if graph is None:
        graph = realise(degrees, np.arange(n), multigraph)
    return order[connect_by_switches(problem, graph, backbone, deadline)]


def _caterpillar(degrees: Ints) -> Edges:
    """A path through the vertices of degree 2 or more, with the others spread evenly along it."""
    spine, leaves = np.flatnonzero(degrees > 1), np.flatnonzero(degrees == 1)
    if not len(spine):
        return as_edges(leaves)
    path = np.column_stack((spine[:-1], spine[1:]))
    room = np.repeat(spine, (degrees - degrees_of(path, len(degrees)))[spine])
    hosts = room[np.arange(len(leaves)) * len(room) // len(leaves)]  # m ≥ n − 1 leaves room for all
    return np.concatenate((path, np.column_stack((leaves, hosts))))


class _Draft:
    """A graph whose vertices still lack some of their edges."""

    def __init__(self, edges: Edges, degrees: Ints, multigraph: bool) -> None:
        self.edges: list[list[int]] = edges.tolist()
        self.room: list[int] = (degrees - degrees_of(edges, len(degrees))).tolist()
        self.multigraph = multigraph
        starts, heads = adjacency(len(degrees), edges[:0] if multigraph else edges)
        # What each vertex cannot be joined to.
        self.barred = [{v, *row.tolist()} for v, row in enumerate(np.split(heads, starts[1:-1]))]

    def add(self, u: int, v: int) -> None:
        self.edges.append([u, v])
        if not self.multigraph:
            self.barred[u].add(v)
            self.barred[v].add(u)
        self.room[u] -= 1
        self.room[v] -= 1

    def remove(self, index: int) -> None:
        """Empty the edge's row, so that the others keep their indices."""
        u, v = self.edges[index]
        self.edges[index] = []
        self.barred[u].discard(v)
        self.barred[v].discard(u)
        self.room[u] += 1
        self.room[v] += 1


def _complete(backbone: Edges, degrees: Ints, multigraph: bool) -> Edges | None:
    """A graph with these degrees that keeps most of the backbone, or None if greed gets stuck."""
    n = len(degrees)
    draft = _Draft(backbone, degrees, multigraph)
    waiting = _join_nearby(draft)
    if waiting:  # give up the edges just added first, and the backbone's shortest steps last
        ends = as_edges(draft.edges)
        away = np.abs(ends[:, 0] - waiting[-1])
        layer = np.minimum(np.arange(len(ends)) // n, len(backbone) // n)
        layer[len(backbone) :] += 1
        neediest = sorted(waiting, key=lambda v: -draft.room[v])
        for index in np.lexsort((np.minimum(away, n - away), -layer)).tolist():
            if not waiting:
                break
            if _take_over(draft, index, neediest):
                waiting = [v for v in waiting if draft.room[v]]
                neediest = sorted(waiting, key=lambda v: -draft.room[v])
    return None if waiting else as_edges([edge for edge in draft.edges if edge])


def _join_nearby(draft: _Draft) -> list[int]:
    """Join each vertex to the latest ones with room. Returns those that still have some."""
    waiting: list[int] = []
    room = draft.room
    for u, barred in enumerate(draft.barred):
        passed = []
        while room[u] and waiting:
            v = waiting.pop()
            while v not in barred and room[u] and room[v]:
                draft.add(u, v)
            if room[v]:
                passed.append(v)
        waiting += reversed(passed)
        if room[u]:
            waiting.append(u)
    return waiting


def _take_over(draft: _Draft, index: int, waiting: list[int]) -> bool:
    """Replace the edge xy by ux and vy, for waiting vertices u and v (which may be one)."""
    x, y = draft.edges[index]
    at_x, at_y = draft.barred[x], draft.barred[y]
    if at_x.issuperset(waiting) or at_y.issuperset(waiting):
        return False
    for u in islice((u for u in waiting if u not in at_x and u != y), 2):
        for v in waiting:
            if v not in at_y and v != x and (u != v or draft.room[u] > 1):
                draft.remove(index)
                draft.add(u, x)
                draft.add(v, y)
                return True
    return False
