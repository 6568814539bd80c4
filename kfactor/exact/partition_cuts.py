"""Partition inequalities for k = 1: at least p − 1 edges join p parts. Separated greedily."""

import heapq

import numpy as np

from kfactor.arrays import Edges, Floats, as_edges
from kfactor.exact.cuts import Cut, Term, tree_cut, within
from kfactor.graph.spanning import components

_VIOLATION = 0.02  # less is not worth a dense row


def tree_cuts(n: int, pairs: Edges, x: Floats) -> list[Cut]:
    """The most violated partition met while merging the two most strongly linked parts."""
    links: list[dict[int, float]] = [{} for _ in range(n)]
    for (u, v), value in zip(pairs.tolist(), x.tolist(), strict=True):
        links[u][v] = links[v][u] = value
    heap = [(-value, u, v) for u in range(n) for v, value in links[u].items() if u < v]
    heapq.heapify(heap)
    merges: list[tuple[int, int]] = []
    violations = [n - 1 - float(x.sum())]
    while heap:
        negative, u, v = heapq.heappop(heap)
        if links[u].get(v) != -negative:
            continue
        if len(links[u]) < len(links[v]):
            u, v = v, u
        for w, value in links[v].items():
            del links[w][v]
            if w != u:
                links[u][w] = links[w][u] = links[u].get(w, 0.0) + value
                heapq.heappush(heap, (-links[u][w], u, w))
        links[v] = {}
        merges.append((u, v))
        violations.append(violations[-1] - negative - 1)
    if max(violations) < _VIOLATION:
        return []
    best = np.flatnonzero(np.array(violations) > max(violations) - 1e-9)[-1]
    label = components(n, as_edges(merges[:best]))

    # With few edges to spare, one dense part is a violation by itself, and makes a sparser cut.
    inside = label[pairs[:, 0]] == label[pairs[:, 1]]
    surplus = (
        np.bincount(label[pairs[inside, 0]], x[inside], n) - np.bincount(label, minlength=n) + 1
    )
    cuts, every_edge = [tree_cut(label)], Term(tuple(range(n)), 0.5, 0.0)
    for leader in np.flatnonzero((surplus + violations[0] > _VIOLATION) & (label == np.arange(n))):
        members = np.flatnonzero(label == leader).tolist()
        if len(members) > 1:
            cuts.append(Cut((every_edge, within(members, -1.0)), n - len(members)))
    return cuts
