"""Each vertex's cheapest partners over all pairs, by weight or by reduced cost.

Coordinates are searched through a k-d tree. For a matrix or a list of links, that tree
is a single leaf.
"""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import Bools, Edges, Floats, Ints, distinct_edges
from kfactor.compiled import kernel, routine
from kfactor.instances.space import LINKS, Space, axes, box_distance, distance, edge_weights

_ONE = np.uint64(1)  # unsigned places spare each access a test for a negative index
_LEAF = 8  # vertices in a box that is cheaper to scan than to halve


class Nesting(NamedTuple):
    """A laminar family of vertex sets, each with a non-negative amount.

    ``rank`` orders the vertices so that every set is an interval. ``shared[i]`` is the total amount
    of the sets that hold both the vertices of rank i and i + 1.
    """

    rank: Ints
    shared: Floats

    def among(self, vertices: slice) -> "Nesting":
        """The family on these vertices alone, with their ranks numbered from 0 again."""
        order = np.argsort(self.rank[vertices])
        shared = np.minimum.reduceat(self.shared, self.rank[vertices][order])
        return Nesting(np.argsort(order), shared)


class _Tree(NamedTuple):
    """Box b has the children 2b and 2b + 1, and holds ``order[begin[b]:end[b]]``. The root is 1."""

    order: Ints
    begin: Ints
    end: Ints
    low: Floats
    high: Floats


class Neighbours:
    """Answers questions about all pairs of a space without listing them."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.n = len(space.data)
        self._tree = _build(np.ascontiguousarray(space.data[:, : axes(space)]))

    @property
    def order(self) -> Ints:
        """The vertices in an order that keeps close coordinates close."""
        return self._tree.order

    def cheapest(
        self,
        count: int,
        potential: Floats | None = None,
        *,
        below: float = np.inf,
        nesting: Nesting | None = None,
        skip: Edges | None = None,
        group: Ints | None = None,
        asked: Bools | None = None,
    ) -> Ints:
        """An (n, count) table of each vertex's best partners, best first, padded with -1.

        The cost of uv is w(uv) − potential[u] − potential[v], plus the amount of each set of the
        nesting that holds both. Left out are barred pairs, those that cost ``below`` or more, those
        in ``skip``, and pairs within one group. Only the rows that are ``asked`` are filled.
        """
        n, tree = self.n, self._tree
        potential = np.zeros(n) if potential is None else np.ascontiguousarray(potential, float)
        group = np.arange(n) if group is None else np.ascontiguousarray(group, np.int64)
        rank, shared = nesting or Nesting(np.zeros(n, np.int64), np.zeros(1))
        starts, skipped = adjacency(n, np.empty((0, 2), np.int64) if skip is None else skip)
        summary = _Summary(
            self._per_box(np.maximum, potential),
            self._per_box(np.minimum, rank),
            self._per_box(np.maximum, rank),
            self._per_box(np.minimum, group),
            self._per_box(np.maximum, group),
        )
        asked = np.ones(n, np.bool_) if asked is None else asked
        minima = _range_minima(shared)
        query = _Query(potential, rank, minima, group, starts, skipped, float(below), asked)
        table = np.full((n, count), -1)
        if count:
            _search(self.space, tree, summary, query, table)
        return table

    def nearest(self, counts: Ints) -> Edges:
        """A row (v, partner) for each of v's ``counts[v]`` nearest, in the order of v and weight.

        The few largest counts are served one by one, so that they do not widen every row.
        """
        table = self.cheapest(width := int(np.quantile(counts, 0.99)))
        wanted = np.where(counts > width, 0, counts)
        vertices, ranks = np.nonzero((np.arange(width) < wanted[:, None]) & (table >= 0))
        rows, everyone = [np.column_stack((vertices, table[vertices, ranks]))], np.arange(self.n)
        for v in np.flatnonzero(counts > width):
            pairs = np.column_stack((np.full(self.n - 1, v), np.delete(everyone, v)))
            order = np.argsort(weights := edge_weights(self.space, pairs), kind="stable")
            rows.append(pairs[order[: min(counts[v], np.isfinite(weights).sum())]])
        if len(rows) == 1:
            return rows[0]
        found = np.vstack(rows)
        return found[np.argsort(found[:, 0], kind="stable")]

    def _per_box(self, reduce: np.ufunc, values: np.ndarray) -> np.ndarray:
        leaves = len(self._tree.begin) // 2
        levels = [reduce.reduceat(values[self.order], self._tree.begin[leaves:])]
        while len(levels[-1]) > 1:
            levels.append(reduce(levels[-1][::2], levels[-1][1::2]))
        return np.concatenate((levels[-1], *reversed(levels)))


def table_edges(table: Ints) -> Edges:
    """The distinct pairs in a table of partners."""
    rows, columns = np.nonzero(table >= 0)
    return distinct_edges(np.column_stack((rows, table[rows, columns])), len(table))


def adjacency(n: int, edges: Edges) -> tuple[Ints, Ints]:
    """``(starts, heads)``, where v's neighbours are ``heads[starts[v]:starts[v + 1]]``."""
    tails = edges.ravel()
    starts = np.concatenate(([0], np.cumsum(np.bincount(tails, minlength=n))))
    return starts, tails[np.argsort(tails, kind="stable") ^ 1]


class _Summary(NamedTuple):
    """Extremes over the vertices in each box."""

    potential: Floats
    low_rank: Ints
    high_rank: Ints
    low_group: Ints
    high_group: Ints


class _Query(NamedTuple):
    potential: Floats
    rank: Ints
    minima: Floats
    group: Ints
    starts: Ints
    skipped: Ints
    below: float
    asked: Bools


def _build(points: Floats) -> _Tree:
    """Halve every box along its widest axis, one level at a time."""
    n, dimension = points.shape
    depth = max(0, (n - 1) // _LEAF).bit_length() if dimension else 0
    order, by_axis = np.arange(n), np.argsort(points.T, kind="stable")
    rank = np.argsort(by_axis)
    begins, ends, lows, highs = [], [], [], []
    for level in range(depth + 1):
        bounds = np.arange(2**level + 1) * n >> level
        placed = points.take(order, axis=0)
        begins.append(bounds[:-1])
        ends.append(bounds[1:])
        lows.append(np.minimum.reduceat(placed, bounds[:-1]))
        highs.append(np.maximum.reduceat(placed, bounds[:-1]))
        if level < depth:
            box = np.repeat(np.arange(2**level), np.diff(bounds))
            row = (highs[-1] - lows[-1]).argmax(axis=1)[box] * n
            order = by_axis.take(row + np.sort(box * n + rank.take(row + order)) - box * n)
    return _Tree(order, *(np.concatenate((p[0], *p)) for p in (begins, ends, lows, highs)))


def _range_minima(values: Floats) -> Floats:
    """Row j holds the minimum of each 2^j consecutive values."""
    rows = [values]
    while (step := 2 ** (len(rows) - 1)) * 2 <= len(values):
        rows.append(np.minimum(rows[-1], np.roll(rows[-1], -step)))
    return np.array(rows, dtype=np.float64)


@kernel
def _shared(minima: Floats, low: int, high: int) -> float:
    """The amount of the sets that hold all ranks from low to high."""
    if low == high:
        return 0.0
    level = 0
    while 2 << level <= high - low:
        level += 1
    return min(minima[level, low], minima[level, high - (1 << level)])


@kernel
def _search(space: Space, tree: _Tree, summary: _Summary, query: _Query, table: Ints) -> None:
    order, begin, end, low, high = tree
    potential, rank, minima, group, starts, skipped, below, asked = query
    kind, listed = space.kind, space.listed
    n, count = table.shape
    costs = np.empty(count)
    banned = np.full(n, -1)
    stack = np.empty(128, np.int64)
    leaves, home = len(begin) // 2, len(begin) // 2
    for place in range(n):
        u = order[place]
        home += place == end[home]
        if not asked[u]:
            continue
        for i in range(starts[u], starts[u + 1]):
            banned[skipped[i]] = u
        costs[:] = below
        # u's own leaf comes first, then the other half of each box around it. That finds good
        # partners early, and among ties gives different vertices different partners.
        size = 0
        while home >> size > 1:
            size += 1
        for i in range(size):
            stack[size - 1 - i] = (home >> i) ^ 1
        stack[size] = home
        size += 1
        while size:
            size -= 1
            box = stack[size]
            if summary.low_group[box] == group[u] == summary.high_group[box]:
                continue
            nearest = box_distance(space, u, low, high, box)
            least = nearest - potential[u] - summary.potential[box]
            if least >= costs[-1] or (nearest > space.longest and kind != LINKS):
                continue
            first, last = min(rank[u], summary.low_rank[box]), max(rank[u], summary.high_rank[box])
            if least + _shared(minima, first, last) >= costs[-1]:
                continue
            if box < leaves:
                nearer = 2 * box + (begin[box] <= place)
                stack[size], stack[size + 1] = nearer ^ 1, nearer
                size += 2
                continue
            first, width = begin[box], end[box] - begin[box]
            if kind == LINKS:
                first, width = int(listed[u, 0]), int(listed[u, 1] - listed[u, 0])
            offset = place % max(width, 1)
            for _ in range(width):
                offset = offset + 1 if offset + 1 < width else 0
                v = int(listed[first + offset, 0]) if kind == LINKS else order[first + offset]
                if group[v] == group[u] or banned[v] == u:
                    continue
                weight = listed[first + offset, 1] if kind == LINKS else distance(space, u, v)
                cost = weight - potential[u] - potential[v]
                if cost < costs[-1]:
                    cost += _shared(minima, min(rank[u], rank[v]), max(rank[u], rank[v]))
                if cost < costs[-1]:
                    _insert(costs, table[u], cost, v)


@routine
def _insert(costs: Floats, partners: Ints, cost: float, v: int) -> None:
    """Put v behind all that cost no more, and drop the last. Plain copying suits long rows."""
    slot, stop = 0, len(costs) - 1
    while slot < stop:
        middle = (slot + stop) >> 1
        slot, stop = (middle + 1, stop) if costs[middle] <= cost else (slot, middle)
    later_costs, later = costs[slot:], partners[slot:]
    for i in range(len(later) - 1):
        place = np.uint64(len(later) - 1 - i)
        later_costs[place], later[place] = later_costs[place - _ONE], later[place - _ONE]
    costs[slot], partners[slot] = cost, v
