"""A graph as a pairing of half-edges, which an exchange pairs anew and a log can restore.

Each vertex owns as many half-edges as its degree, so no exchange can change a degree. Where a
degree may rise it owns some spare ones too, and an unused half-edge is paired with itself.
"""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import Bools, Edges, Floats, Ints, degrees_of
from kfactor.compiled import routine
from kfactor.graph.connectivity import add_edge, remove_edge
from kfactor.instances.space import Space, distance, distances
from kfactor.problem import Problem
from kfactor.search.guard import Guard, count_edge, still_joined
from kfactor.search.progress import LOGGED, WORK

LOG = 20_000
"""Changes of one edge that can be taken back."""

_MOVED = 0.3  # of its weight: how far an edge's ends may have moved for another to stand in for it


class HalfEdges(NamedTuple):
    """Vertex v owns the half-edges from ``starts[v]`` to ``starts[v + 1]``.

    Attributes:
        mate, weight: each half-edge's other half, and its edge's weight.
        best: ``mate`` in the best graph so far.
        log: rows (a, b, +1 or -1), for the edges added and removed since the last kick.
        taken, barred: marks on half-edges and on vertices, for the search's own use. The halves
            of a kept link are taken for good.
    """

    starts: Ints
    owner: Ints
    mate: Ints
    weight: Floats
    degree: Ints
    low: Ints
    best: Ints
    log: Ints
    taken: Bools
    barred: Ints
    simple: bool
    free: bool

    def best_edges(self) -> Edges:
        """The best graph so far."""
        halves = np.flatnonzero(self.best > np.arange(len(self.best)))
        return np.column_stack((self.owner[halves], self.owner[self.best[halves]]))


def half_edges_of(problem: Problem, edges: Edges, spare: Ints) -> HalfEdges:
    """The half-edges of the graph, with this many unused ones at each vertex."""
    n = problem.n
    degree, edges = degrees_of(edges, n), np.vstack((problem.keep, problem.added(edges)))
    ends = np.concatenate((edges.ravel(), np.repeat(np.arange(n), spare)))
    other = np.arange(len(ends))
    other[: edges.size] ^= 1
    order = np.argsort(ends, kind="stable")
    owner, mate = ends[order], np.argsort(order)[other[order]]
    kept = order < problem.keep.size
    return HalfEdges(
        starts=np.concatenate(([0], np.cumsum(degree + spare))),
        owner=owner,
        mate=mate,
        weight=np.where(kept, 0.0, distances(problem.space, owner, owner[mate])),
        degree=degree,
        low=problem.low.copy(),
        best=mate.copy(),
        log=np.zeros((LOG, 3), np.int64),
        taken=kept,
        barred=np.full(n, -1),
        simple=not problem.multigraph,
        free=problem.degrees is None,
    )


@routine
def plan(graph: HalfEdges, entry: int, path: Ints, length: int, closed: int) -> int:
    """Write an exchange into the log from this entry on, and return the entry after it.

    It removes the edges path[0]–path[1], path[2]–path[3], …, and adds those between them.
    ``closed`` is 1 if it also joins the path's ends, and else 0.
    """
    log = graph.log
    for start in range(2):
        for i in range(start, length - 1 + closed, 2):
            a, b = path[i], path[(i + 1) % length]
            if a != b:
                log[entry, 0], log[entry, 1], log[entry, 2] = a, b, 2 * start - 1
                entry += 1
    return entry


@routine
def exchange(space: Space, graph: HalfEdges, guard: Guard, counts: Ints, stop: int) -> bool:
    """Move along the log to this entry: back, or forward if that leaves the graph valid."""
    starts, owner, mate, weight, degree, _, _, log, _, _, simple, _ = graph
    start, valid = counts[LOGGED], True
    while counts[LOGGED] != stop:
        direction = 1 if stop > counts[LOGGED] else -1
        entry = counts[LOGGED] - (direction < 0)
        a, b, change = log[entry, 0], log[entry, 1], direction * log[entry, 2]
        u, v = owner[a], owner[b]
        counts[WORK] += 20 + degree[u]
        if change < 0:
            mate[a], mate[b], weight[a], weight[b] = a, b, 0.0, 0.0
            remove_edge(guard.network, u, v)
        else:
            added = distance(space, u, v)
            forbidden = u == v or added == np.inf
            for half in range(starts[u], starts[u + 1]):
                forbidden |= simple and owner[mate[half]] == v
            if forbidden:
                valid, stop = False, start
                continue
            mate[a], mate[b] = b, a
            weight[a] = weight[b] = added
            add_edge(guard.network, u, v)
        degree[u] += change
        degree[v] += change
        count_edge(guard, u, v, change)
        counts[LOGGED] += direction
        if counts[LOGGED] == stop > start and not _holds(space, graph, guard, counts, start, stop):
            valid, stop = False, start
    return valid


@routine
def _holds(
    space: Space, graph: HalfEdges, guard: Guard, counts: Ints, start: int, stop: int
) -> bool:
    """Whether the graph is valid after these entries of the log.

    Paths between the ends of a long edge may lead round the whole graph. Under edge connectivity an
    added edge can stand in for it: if k paths join each end to one end of the new edge, then a cut
    of fewer than k edges that has lost the one has gained the other.
    """
    owner, degree, low, log = graph.owner, graph.degree, graph.low, graph.log
    standing_in = 0  # a bit for each entry that does
    for entry in range(start, stop):
        if log[entry, 2] > 0:
            continue
        u, v = owner[log[entry, 0]], owner[log[entry, 1]]
        if degree[u] < low[u] or degree[v] < low[v]:
            return False
        near_u, near_v, chosen, least = v, v, 0, _MOVED * distance(space, u, v)
        for i in range(0 if guard.network.shift else 2 * (stop - start)):
            other, bit = start + i // 2, 1 << i // 2
            if log[other, 2] > 0 and not standing_in & bit:
                a, b = owner[log[other, i % 2]], owner[log[other, 1 - i % 2]]
                moved = distance(space, u, a)
                if moved < least and (moved := moved + distance(space, v, b)) < least:
                    near_u, near_v, chosen, least = a, b, bit, moved
        standing_in |= chosen
        for end, partner in ((u, near_u), (v, near_v)):
            if end != partner and not still_joined(guard, counts, end, partner):
                return False
    return True
