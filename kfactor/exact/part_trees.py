"""The greedy search for trees of parts whose series-parallel inequality is violated.

With h = ⌈k/2⌉, a root A violates its inequality by k − x(δ(A)), and a new leaf B under A adds h
less the edges that leave B for elsewhere than A. So each leaf grows, by the node most attached to
it, until fewer than h do. Branches that add nothing in all are pruned at the end.
"""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Floats, Ints
from kfactor.compiled import kernel
from kfactor.exact.cuts import Incidence, incidence

_VIOLATION = 0.02  # less is not worth a dense row
_MOST_PARTS = 64  # in a tree: its cut has twice as many terms
_LARGEST_PART = 16  # nodes: larger parts come from coarser partitions
_ASTRAY = 2.5  # times h: a leaf with so many edges to elsewhere is given up
_IDLE_STEP = 0.1  # what a leaf that gains nothing uses up of the detour, beyond its loss
_VISITS = 8  # trees that may reach a node before it is no longer tried as a root
_KEPT_VISITS = 4  # what a violated tree counts as


class PartTree(NamedTuple):
    """``label`` has the part of each of the ``vertices``. A part's ``parent`` is a lower number."""

    violation: float
    vertices: Ints
    label: Ints
    parent: Ints


class _Graph(NamedTuple):
    by_node: Incidence
    x: Floats
    degree: Floats


class _Growth(NamedTuple):
    """Part i is ``members[first[i]:first[i + 1]]``, and ``label`` is -1 for a node in no part.

    ``to_leaf`` and ``to_parent`` are each node's edges to the growing part and to its parent.
    """

    label: Ints
    members: Ints
    first: Ints
    parent: Ints
    gain: Floats
    to_leaf: Floats
    to_parent: Floats
    frontier: Ints
    tried: Ints
    visits: Ints


def violated_trees(k: int, pairs: Edges, x: Floats, node_of: Ints, detour: float) -> list[PartTree]:
    """Trees whose parts keep each node whole. A branch may lose ``detour`` before it gains."""
    nodes, ends = int(node_of.max()) + 1, node_of[pairs]
    if nodes < 2:
        return []
    between = ends[:, 0] != ends[:, 1]
    degree = np.bincount(ends[between].ravel(), x[between].repeat(2), nodes).astype(np.float64)
    graph = _Graph(incidence(nodes, ends[between]), x[between], degree)
    label, members, frontier, tried, visits = np.zeros((5, nodes), np.int64)
    first, parent = np.zeros((2, _MOST_PARTS + 1), np.int64)
    gain, (to_leaf, to_parent) = np.zeros(_MOST_PARTS), np.zeros((2, nodes))
    label[:] = -1
    growth = _Growth(
        label, members, first, parent, gain, to_leaf, to_parent, frontier, tried, visits
    )
    roots = np.argsort(degree, kind="stable")[: (degree < k + 1 + _VIOLATION).sum()]
    trees = []
    while done := _next_tree(graph, (k + 1) // 2, detour + _VIOLATION / 2, roots, growth):
        roots, vertices = roots[done:], np.flatnonzero((label >= 0)[node_of])
        trees.append(PartTree(gain[0], vertices, label[node_of[vertices]], parent.copy()))
        label[node_of[vertices]] = -1
    return trees


@kernel
def _next_tree(graph: _Graph, need: int, detour: float, roots: Ints, growth: _Growth) -> int:
    """Label the first violated tree, and tell how many roots that took. 0 if there is none."""
    (starts, heads, pair), x, degree = graph
    label, members, first, parent, gain, _, to_parent, _, tried, visits = growth
    behind = np.zeros(len(gain))
    for done in range(len(roots)):
        root = roots[done]
        if visits[root] >= _VISITS:
            continue
        members[0], label[root], first[1], gain[0] = root, 0, 1, 2 * need - 1 - degree[root]
        count, above = 1, 0
        while above < count:
            family, turn = members[first[above] : first[above + 1]], root * len(gain) + above + 1
            for v in family:
                for i in range(starts[v], starts[v + 1]):
                    to_parent[heads[i]] += x[pair[i]]
            while count < len(gain):
                seed, strongest = -1, 0.0
                for v in family:
                    for i in range(starts[v], starts[v + 1]):
                        u = heads[i]
                        if label[u] < 0 and tried[u] != turn and to_parent[u] > strongest:
                            seed, strongest = u, to_parent[u]
                if seed < 0:
                    break
                tried[seed] = turn
                gain[count] = need - _grow_leaf(graph, need, seed, count, growth)
                behind[count] = max(0.0, behind[above] - gain[count])
                if behind[count] <= detour:
                    behind[count] += _IDLE_STEP * (gain[count] < _VIOLATION)
                    for j in range(first[count], first[count + 1]):
                        label[members[j]] = count
                    parent[count] = above
                    count += 1
            for v in family:
                for i in range(starts[v], starts[v + 1]):
                    to_parent[heads[i]] = 0.0
            above += 1

        for part in range(count - 1, 0, -1):
            gain[parent[part]] += max(gain[part], 0.0)
        violated = gain[0] > _VIOLATION
        for part in range(count):
            kept = violated and gain[part] > 1e-6 and label[members[first[parent[part]]]] >= 0
            for j in range(first[part], first[part + 1]):
                visits[members[j]] += _KEPT_VISITS if kept else 1
                if not kept:
                    label[members[j]] = -1
        if violated:
            return done + 1
    return 0


@kernel
def _grow_leaf(graph: _Graph, need: int, node: int, part: int, growth: _Growth) -> float:
    """List the members of the best leaf around a node, and return its edges to elsewhere."""
    (starts, heads, pair), x, degree = graph
    label, members, first, _, _, to_leaf, to_parent, frontier, _, _ = growth
    end, limit = first[part], min(first[part] + _LARGEST_PART, len(label) - 1)  # one is left over
    leaving, fewest, width = 0.0, np.inf, 0
    while node >= 0 and end < limit:
        leaving += degree[node] - 2 * to_leaf[node] - to_parent[node]
        members[end], label[node] = node, part
        end += 1
        if leaving < fewest - 1e-6:
            fewest, first[part + 1] = leaving, end
        elif fewest < need - _VIOLATION or leaving > _ASTRAY * need:
            break
        for i in range(starts[node], starts[node + 1]):
            if to_leaf[heads[i]] == 0:
                frontier[width] = heads[i]
                width += 1
            to_leaf[heads[i]] += x[pair[i]]
        node, most = -1, -np.inf
        for j in range(width):
            v = frontier[j]
            if label[v] < 0 and 2 * to_leaf[v] + to_parent[v] - degree[v] > most:
                node, most = v, 2 * to_leaf[v] + to_parent[v] - degree[v]
    for j in range(width):
        to_leaf[frontier[j]] = 0.0
    for j in range(first[part], end):
        label[members[j]] = -1
    return fewest
