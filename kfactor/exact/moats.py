"""Degree prices and moats, and the subgradient steps that improve them.

The cuts around atoms and their unions are kept, and the degrees are priced. For given prices,
Kruskal's algorithm on the atoms packs the moats of ``verification.moats``, and its tree shows which
prices should rise. An atom is a piece of the cheapest fractional factor, such as a cluster. Where a
cheap graph is about a tree or a tour, each vertex is an atom.
"""

import math
from typing import NamedTuple

import numpy as np

from kfactor.arrays import NO_EDGES, UNLIMITED, Edges, Floats, Ints, distinct_edges, edge_keys
from kfactor.exact.model import columns
from kfactor.exact.start import likely_partners
from kfactor.graph.neighbours import Neighbours, Nesting, table_edges
from kfactor.graph.spanning import boruvka, components, unite
from kfactor.instances.space import restrict
from kfactor.problem import Problem
from kfactor.verification.moats import Moats, tolls_of

MOST_PAIRS = 3_000_000
"""How many nearest partners all vertices may start with. A step then takes a fifth of a second."""

_SPARE = 3  # nearest partners per vertex beyond its degree
_LINKS = 8  # neighbouring groups that each group gets a pair to
_NEW_PAIRS = 3  # per vertex and renewal
_FACTOR_STEPS = 30  # on the degrees alone, to find the atoms
_FIRST_STRIDE, _LAST_STRIDE = 0.2, 0.004  # of the distances around a vertex or an atom
_MOMENTUM = 0.3  # the share of the last direction in the next, which damps a zigzag
_APART = 0.5  # a group moves by its way out, less this share of its longest inner edge
_IN_A_PIECE = 0.2  # a pair that the fractional factor uses this much lies within an atom
_MOSTLY = 0.9  # of the atoms: if so many need k + 1 edges by parity, the steps aim at that
_SETTLING = 3  # last trees, with no step, in which too small head starts are raised


def first_partners(problem: Problem) -> int:
    """How many of its nearest partners each vertex starts with."""
    return min(problem.n - 1, int(np.quantile(likely_partners(problem), 0.99)) + _SPARE)


def _stride(progress: float) -> float:
    return _FIRST_STRIDE * math.pow(_LAST_STRIDE / _FIRST_STRIDE, progress)


class _Pairs:
    """The pairs at work. Those within an atom come first, and the others link by link.

    A link is all the pairs between two atoms.
    """

    def __init__(self, problem: Problem, pairs: Edges, atom: Ints) -> None:
        pairs = distinct_edges(np.vstack((pairs, problem.keep)), problem.n)
        ends = atom[pairs]
        keys = np.where(ends[:, 0] == ends[:, 1], -1, edge_keys(ends, problem.n))
        order = np.argsort(keys, kind="stable")
        self.pairs, keys = pairs[order], keys[order]
        self.tails, self.heads = self.pairs.T.copy()
        self.kept, most, self.costs = columns(problem, self.pairs)
        self.room = most - self.kept
        self.firsts = np.flatnonzero(np.diff(keys, prepend=-1))
        self.sizes = np.diff(self.firsts, append=len(keys))
        self.links = atom[self.pairs[self.firsts]]
        self.is_kept = np.flatnonzero(self.kept)

    def reduced(self, price: Floats) -> Floats:
        """The costs less the prices."""
        reduced: Floats = self.costs - price.take(self.tails) - price.take(self.heads)
        return reduced

    def degrees(self, x: Floats, n: int) -> Floats:
        """The sum of x at each vertex."""
        used = np.flatnonzero(x)
        return np.bincount(self.pairs[used].ravel(), np.repeat(x[used], 2), n).astype(np.float64)


class _Level(NamedTuple):
    """Groups of atoms whose head starts move together, and by how much."""

    group: Ints
    scale: Floats


class MoatPacking:
    """The prices, the head starts, and the direction in which they last moved."""

    def __init__(self, problem: Problem, graph: Edges) -> None:
        n, k = problem.n, problem.k
        self.problem, self.neighbours = problem, Neighbours(problem.space)
        table = self.neighbours.cheapest(first_partners(problem))
        near = _Pairs(problem, np.vstack((table_edges(table), graph)), np.zeros(n, np.int64))
        wanted = np.clip(likely_partners(problem), 2, np.maximum((table >= 0).sum(axis=1), 1))
        last = table[np.arange(n), wanted - 1]
        self._scale = problem.costs(np.column_stack((np.arange(n), last % n))) * (last >= 0)
        self._lowest = np.where(problem.high < UNLIMITED, -np.inf, 0.0)
        self._highest = np.full(n, np.inf)
        self._pairs, self._direction = near, np.zeros(n)
        if 1 <= k <= 2 and np.median(problem.low) <= 2:
            self._price, together = np.zeros(n), near.costs == 0
            self._highest[problem.low <= k] = 0.0  # the moat around the vertex does that work
        else:
            self._price = self._scale / 2
            together = self._fractional_factor() > _IN_A_PIECE
        piece = components(n, near.pairs[together]) if k else np.zeros(n, np.int64)
        self._atom = np.unique(piece, return_inverse=True)[1]
        count = int(self._atom.max()) + 1

        self._crossing = k
        if problem.degrees is not None and k % 2:
            self._crossing += np.mean(np.bincount(self._atom, problem.degrees) % 2 == 0) > _MOSTLY
        self._head_start, self._drift = np.zeros(count), np.zeros(count)
        self._levels: list[_Level] = []
        pairs = np.vstack((near.pairs, self._find_levels(piece)))
        self._pairs = _Pairs(problem, pairs, self._atom)
        self.connected = not k or not components(count, self._pairs.links).any()
        if self.connected:
            self._own_scale = self._second_lightest_links()

    def renew(self) -> None:
        """Add each vertex's pairs of least reduced cost."""
        tolls, known = tolls_of(self.problem, self._moats()), self._pairs.pairs
        nesting = Nesting(tolls.rank, tolls.between)
        table = self.neighbours.cheapest(_NEW_PAIRS, tolls.potential, nesting=nesting, skip=known)
        self._pairs = _Pairs(self.problem, np.vstack((known, table_edges(table))), self._atom)

    def step(self, progress: float) -> None:
        """Move against what the relaxed graph has too much of, less far as the progress nears 1."""
        pairs, reduced, stride = self._pairs, self._pairs.reduced(self._price), _stride(progress)
        x = pairs.kept + pairs.room * (reduced < 0)
        if len(self._head_start) > 1:
            tree, times = self._tree(reduced)
            copies = np.full(len(tree), max(self._crossing / 2, 1))
            if self._crossing > 1:
                copies[-1] *= 2  # both sides of the last merge have a moat
                self._move_head_starts(self._atom[pairs.pairs[tree]], copies, times, stride)
            x[tree] += copies * ((reduced[tree] >= 0) & (pairs.kept[tree] == 0))
        self._move_prices(x, stride)

    def evidence(self) -> tuple[Moats, Edges] | None:
        """The moats, and all pairs that cost less than nothing, unless those are too many."""
        for _ in range(_SETTLING * (self._crossing > 1 and len(self._head_start) > 1)):
            tree, times = self._tree(self._pairs.reduced(self._price))
            self._level_out(self._atom[self._pairs.pairs[tree]], times)
        moats, known, count = self._moats(), self._pairs.pairs, 4
        repacked = False
        while len(known) <= 2 * MOST_PAIRS and count * self.problem.n <= 8 * MOST_PAIRS:
            tolls = tolls_of(self.problem, moats)
            table = self.neighbours.cheapest(
                count,
                tolls.potential - tolls.margin / 2,
                below=0,
                nesting=Nesting(tolls.rank, tolls.between),
                skip=known,
            )
            known, complete = np.vstack((known, table_edges(table))), (table[:, -1] < 0).all()
            if not repacked and (table >= 0).any():
                self._pairs, repacked = _Pairs(self.problem, known, self._atom), True
                moats = self._moats()
            elif complete:
                return moats, known
            else:
                count *= 4
        return None

    def _fractional_factor(self) -> Floats:
        """Price the degrees alone. Returns how much the later steps have used each pair."""
        pairs, used = self._pairs, np.zeros(len(self._pairs.pairs))
        for step in range(_FACTOR_STEPS):
            x = pairs.kept + pairs.room * (pairs.reduced(self._price) <= 0)
            self._move_prices(x, _stride(step / _FACTOR_STEPS))
            used += np.minimum(x, 1) * (step >= _FACTOR_STEPS // 2)
        return used / (_FACTOR_STEPS // 2)

    def _find_levels(self, piece: Ints) -> Edges:
        """Note the groups of atoms that lie well apart. Returns pairs that join groups of any size.

        The nearest partners of a group's vertices reach only one or two of its neighbours.
        """
        n, tree, found = self.problem.n, NO_EDGES, []
        first = np.unique(self._atom, return_index=True)[1]
        for group, _, weights, joins in boruvka(self.neighbours, piece):
            leaders, number = np.unique(group[first], return_inverse=True)
            among = Neighbours(restrict(self.problem.space, leaders))
            found.append(leaders[table_edges(among.cheapest(min(len(leaders) - 1, _LINKS)))])
            if len(tree):
                inner, outer = np.zeros(n), np.full(n, np.inf)
                np.maximum.at(inner, group[tree[:, 0]], self.problem.costs(tree))
                np.minimum.at(outer, group, weights.min(axis=1))
                width = np.where(outer < np.inf, np.maximum(outer - _APART * inner, 0), 0)
                self._levels.append(_Level(number, width[leaders]))
            tree = np.vstack((tree, joins))
        return np.vstack((tree, *found))

    def _second_lightest_links(self) -> Floats:
        pairs, count = self._pairs, len(self._head_start)
        if count == 1:
            return np.zeros(1)
        weights = np.repeat(np.minimum.reduceat(pairs.costs, pairs.firsts), 2)
        order = np.lexsort((weights, pairs.links.ravel()))
        starts = np.searchsorted(pairs.links.ravel()[order], np.arange(count + 1))
        return weights[order[np.minimum(starts[:-1] + 1, starts[1:] - 1)]]

    def _tree(self, reduced: Floats) -> tuple[Ints, Floats]:
        """The pairs along which Kruskal's algorithm merges the atoms, and when it does."""
        pairs = self._pairs
        costs = np.maximum(reduced, 0)
        costs[pairs.is_kept] = 0
        least = np.minimum.reduceat(costs, pairs.firsts)
        times = (least - self._head_start.take(pairs.links) @ np.ones(2)) / 2
        rising = np.argsort(times)
        links = rising[unite(np.arange(len(self._head_start)), pairs.links.take(rising, axis=0))]
        tree, open_ = pairs.firsts[links], np.arange(len(links))
        while len(open_ := open_[costs[tree[open_]] != least[links[open_]]]):
            tree[open_] += 1
        return tree, times[links]

    def _moats(self) -> Moats:
        tree, times = np.empty(0, np.int64), np.empty(0)
        if len(self._head_start) > 1:
            tree, times = self._tree(self._pairs.reduced(self._price))
        return Moats(self._price, self._atom, self._head_start, self._pairs.pairs[tree], times)

    def _move_prices(self, x: Floats, stride: float) -> None:
        problem, price = self.problem, self._price
        degrees = self._pairs.degrees(x, problem.n)
        least = np.where(price < 0, problem.high, problem.low)
        most = np.where(price > 0, problem.low, problem.high)
        lack = np.clip(np.clip(degrees, least, most) - degrees, -2, 2)
        self._direction += (1 - _MOMENTUM) * (lack - self._direction)
        moved = price + stride * self._scale * self._direction
        moved[(moved * price < 0) & (problem.low < problem.high)] = 0  # the slope changes there
        self._price = np.clip(moved, self._lowest, self._highest)

    def _move_head_starts(self, tree: Edges, copies: Floats, times: Floats, stride: float) -> None:
        self._level_out(tree, times)
        lack = 2 - 2 * np.bincount(tree.ravel(), np.repeat(copies, 2)) / self._crossing
        self._drift += (1 - _MOMENTUM) * (lack - self._drift)
        move = self._own_scale * np.clip(self._drift, -2, 2)
        for group, scale in self._levels:
            move += (scale * np.clip(np.bincount(group, self._drift), -2, 2))[group]
        self._head_start += stride * move

    def _level_out(self, tree: Edges, times: Floats) -> None:
        """No atom may merge before it forms. The two head starts share the correction."""
        early = np.maximum(-self._head_start[tree] - times[:, None], 0)
        shift = (early - early[:, ::-1]).ravel()
        count = len(self._head_start)
        sharers = np.maximum(np.bincount(tree.ravel(), shift != 0, count), 1)
        self._head_start += np.bincount(tree.ravel(), shift, count) / sharers
