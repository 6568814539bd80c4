"""The verifier's own search through all pairs, for one that undercuts a set of prices."""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Floats, Ints
from kfactor.compiled import kernel, routine
from kfactor.instances.space import (
    LINKS,
    Space,
    accumulate,
    axes,
    distance,
    edge_weights,
    length,
    listed_pairs,
)

_LEAF = 8  # vertices in a box that is not halved again


class _Boxes(NamedTuple):
    """Box b holds the vertices from ``begin[b]`` to before ``end[b]``, and has halves 2b, 2b + 1.

    ``low`` and ``high`` are its extremes of each coordinate, then of the price, then of the rank.
    """

    begin: Ints
    end: Ints
    low: Floats
    high: Floats


def minima_tree(values: Floats) -> Floats:
    """A segment tree for ``smallest``."""
    tree = np.concatenate((values, values))
    stop = len(values)
    while stop > 1:
        start = (stop + 1) // 2
        tree[start:stop] = tree[2 * start : 2 * stop].reshape(-1, 2).min(axis=1)
        stop = start
    return tree


@routine
def _smallest(tree: Floats, one: int, other: int) -> float:
    size, found = len(tree) // 2, np.inf
    left, right = min(one, other) + size, max(one, other) + size
    while left < right:
        if left & 1:
            found = min(found, tree[left])
        if right & 1:
            found = min(found, tree[right - 1])
        left, right = (left + 1) >> 1, right >> 1
    return found


@kernel
def smallest(tree: Floats, places: Edges) -> Floats:
    """For each row, the least value from its lower place to just before its higher one."""
    found = np.empty(len(places))
    for i in range(len(places)):
        found[i] = _smallest(tree, places[i, 0], places[i, 1])
    return found


def undercutting_pair(
    space: Space, price: Floats, rank: Ints, tree: Floats, exempt: Edges
) -> tuple[int, int] | None:
    """A pair, not among the exempt, with w(uv) − price[u] − price[v] + between(u, v) < 0.

    ``between`` is the least value of the tree between the two ranks. The search is quick if close
    vertices have close numbers, and right in any case.
    """
    n, dimension = len(price), axes(space)
    keys = np.append(np.sort(exempt.min(axis=1) * n + exempt.max(axis=1)), n * n)
    if space.kind == LINKS:  # no other pair has a weight, and no box would rule one out
        pairs = listed_pairs(space)[0]
        cost = edge_weights(space, pairs) - price[pairs[:, 0]] - price[pairs[:, 1]]
        pairs = pairs[cost + smallest(tree, rank[pairs]) < 0]
        pairs = pairs[~np.isin(pairs[:, 0] * n + pairs[:, 1], keys)]
        return (int(pairs[0, 0]), int(pairs[0, 1])) if len(pairs) else None
    depth = ((n - 1) // _LEAF).bit_length()
    values = np.column_stack((space.data[:, :dimension], price, rank)).astype(np.float64)
    bounds = np.arange(2**depth + 1) * n >> depth
    levels = [
        _Boxes(
            *(bounds[:-1], bounds[1:]),
            *(extreme.reduceat(values, bounds[:-1]) for extreme in (np.minimum, np.maximum)),
        )
    ]
    while len((below := levels[0]).begin) > 1:
        low = np.minimum(below.low[::2], below.low[1::2])
        high = np.maximum(below.high[::2], below.high[1::2])
        levels.insert(0, _Boxes(below.begin[::2], below.end[1::2], low, high))
    boxes = _Boxes(*(np.concatenate(parts) for parts in zip(levels[0], *levels, strict=True)))
    u, v = _search(space, boxes, values, tree, keys)
    return None if u < 0 else (u, v)


@kernel
def _search(
    space: Space, boxes: _Boxes, values: Floats, tree: Floats, exempt: Ints
) -> tuple[int, int]:
    begin, end, low, high = boxes
    n, last = len(values), values.shape[1] - 1
    stack, passed = np.empty(128, np.int64), 0
    floor = _smallest(tree, 0, len(tree) // 2)
    for u in range(n):
        price, rank = values[u, last - 1], int(values[u, last])
        stack[0], size = 1, 1
        while size:  # the boxes come by rising vertex, and so the pairs by rising key
            size -= 1
            box, total = stack[size], 0.0
            if end[box] <= u + 1:
                continue
            if begin[box] > u:
                for axis in range(last - 1):
                    gap = max(low[box, axis] - values[u, axis], values[u, axis] - high[box, axis])
                    total = accumulate(space.kind, total, max(gap, 0.0))
                least = length(space.kind, total) - price - high[box, last - 1]
                ranks = min(rank, int(low[box, last])), max(rank, int(high[box, last]))
                if least + floor >= 0 or least + _smallest(tree, ranks[0], ranks[1]) >= 0:
                    continue
            if 2 * box < len(begin):
                stack[size], stack[size + 1] = 2 * box + 1, 2 * box
                size += 2
                continue
            for v in range(max(begin[box], u + 1), end[box]):
                cost = distance(space, u, v) - price - values[v, last - 1]
                if cost + floor < 0 and cost + _smallest(tree, rank, int(values[v, last])) < 0:
                    while exempt[passed] < u * n + v:
                        passed += 1
                    if exempt[passed] != u * n + v:
                        return u, v
    return -1, -1
