"""Fewer new links where all weigh the same, so that no exchange of one for another shows a gain.

This is Frank's algorithm for edge connectivity. Lead both ends of every new link to an extra hub,
drop the spokes that no cut needs, and split the others off in pairs. By Lovász's theorem that
always works if parallel edges are allowed, and then no graph has fewer new links.
"""

import numpy as np

from kfactor.arrays import Edges
from kfactor.graph.mutable import MutableGraph
from kfactor.problem import Problem
from kfactor.settings import Deadline


def fewest_links(problem: Problem, edges: Edges, deadline: Deadline) -> Edges:
    """A valid graph with no more links than this one, for k ≥ 2 and with no pair barred."""
    hub, k, ends = problem.n, problem.k, problem.added(edges).ravel()
    spokes = np.column_stack((ends, np.full(len(ends), hub)))
    graph = MutableGraph(hub + 1, np.vstack((problem.keep, spokes)), False, spare=1)
    needed, dropped = [], []
    for v in np.random.default_rng(0).permutation(ends).tolist():
        graph.exchange([(v, hub)], [])
        if graph.degree[v] >= problem.low[v] and graph.paths(v, hub, k) >= k:
            dropped.append(v)
        else:
            graph.exchange([], [(v, hub)])
            needed.append(v)
    if len(dropped) < 2:
        return edges
    if len(needed) % 2:
        needed.append(min(dropped, key=graph.degree.__getitem__))
        graph.exchange([], [(needed[-1], hub)])

    while needed and not deadline.passed:
        u = needed.pop()
        if (
            v := next((v for v in reversed(needed) if _split_off(problem, graph, u, v)), None)
        ) is None:
            return edges
        needed.remove(v)
    return edges if needed else graph.edges


def _split_off(problem: Problem, graph: MutableGraph, u: int, v: int) -> bool:
    """Replace the spokes at u and v by uv, if the vertices stay k-connected to each other."""
    hub, k = problem.n, problem.k
    if u == v or (v in graph.copies[u] and not problem.multigraph):
        return False
    change = [(u, hub), (v, hub)], [(u, v)]
    graph.exchange(*change)
    if graph.degree[hub] >= k:
        holds = graph.paths(u, hub, k) >= k
    else:  # the hub itself need not have k paths
        holds = all(graph.paths(u, w, k) >= k for w in range(hub) if w != u)
    if not holds:
        graph.exchange(*change[::-1])
    return holds
