"""Bounds that the proofs of the rooted algorithms need, worked out over all pairs."""

import math
from collections.abc import Iterator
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
    overriding,
)
from kfactor.outcome import Evidence, RootedDuals
from kfactor.problem import Problem
from kfactor.verification.cheapest import tree_weight
from kfactor.verification.claims import FalseClaim, at_most, require

_ROUNDING = 1e-8  # of the arcs' weight, times k: what rounding their costs down can take away
_BLOCK = 2**18  # arcs that are held at once, beyond those into one vertex
_LEAF = 8  # vertices in a box that is not halved again


class _Boxes(NamedTuple):
    """Box b has the halves 2b and 2b + 1, and the extremes of its coordinates and then its ranks.

    The last half of the boxes share the order out evenly.
    """

    order: Ints
    low: Floats
    high: Floats


def arcs_bound(
    problem: Problem, arcs: Edges, evidence: Evidence, by_vertex: bool, roots: int, name: str
) -> float:
    """What any k-connected graph weighs at least, if no rooted arcs are cheaper than these.

    That is half their weight, and for k = 1 all of it, since the tree is the optimum itself.
    """
    if problem.k == 1:
        return tree_weight(problem, arcs, evidence, f"tree of {name}")
    weight = math.fsum(edge_weights(overriding(problem.space, problem.keep, 0.0), arcs))
    bound = rooted_bound(problem, evidence, by_vertex, roots) if weight else 0.0
    at_most(
        weight, f"w({name})", bound * (1 + _ROUNDING * problem.k), "what their multipliers show"
    )
    return bound / 2


def rooted_bound(problem: Problem, duals: Evidence, by_vertex: bool, roots: int) -> float:
    """What the arcs of k disjoint paths from so many roots to every vertex weigh at least.

    Both directions of any k-connected graph are such arcs, whatever the roots. Kept links are free.
    The cheapest have k arcs into each vertex, less what the root gives it. So at most
    k·(|X| − 1) + |K| of them lead into a set X from X and its wall K. A single root is in no wall.
    """
    if not isinstance(duals, RootedDuals):
        raise FalseClaim("nothing shows that the arcs are the cheapest")
    n, k, (_, order, potential, rank, spans, amounts, walls) = problem.n, problem.k, duals
    begin, end = spans.T
    sets, places = walls[:, 0], rank[walls[:, 1]]
    require(
        len(np.unique(duals.roots % n)) == len(duals.roots) == roots
        and np.array_equal(np.sort(rank), np.arange(n))
        and np.isfinite(potential).all()
        and ((amounts >= 0) & (amounts < np.inf)).all()
        and _are_nested(spans, n)
        and (by_vertex or not len(walls))
        and (walls >= 0).all()
        and ((places < begin[sets]) | (places >= end[sets])).all()
        and np.diff(np.sort(walls @ (n, 1))).all()
        and (roots > 1 or duals.roots[0] % n not in walls[:, 1]),
        "the multipliers of the arcs are not those of cuts",
    )
    demand = np.full(n, k)
    demand[duals.roots] -= k // roots
    most = k * (end - begin - 1) + np.bincount(sets, minlength=len(spans))
    terms = [*(demand * potential).tolist(), *(-most * amounts).tolist()]

    # What the sets charge an arc for its tail's wall is a step function of its head's place.
    steps = (walls[:, 1:] * (n + 1) + spans[sets]).ravel()
    by_step = np.argsort(steps)
    charge = np.append(0.0, np.cumsum(np.outer(amounts[sets], (1, -1)).ravel()[by_step]))
    steps = steps[by_step]
    shared = np.zeros(n)
    np.add.at(shared, begin, amounts)
    np.add.at(shared, end - 1, -amounts)
    for arcs, costs in _arcs_below(problem, potential, order, rank, np.cumsum(shared)):
        tails, heads = arcs.T
        costs += charge[np.searchsorted(steps, tails * (n + 1) + rank[heads], "right")]
        terms.append(np.minimum(costs - potential[heads], 0)[demand[heads] > 0].sum())
    return math.fsum(terms)


def lightest_star(problem: Problem, known: float, order: Evidence) -> float:
    """The least that k edges at one vertex weigh, or ``known`` if that is less."""
    n, k = problem.n, problem.k
    order = order.order if isinstance(order, RootedDuals) else order
    for arcs, weights in _arcs_below(problem, np.full(n, known), order, np.arange(n), np.zeros(n)):
        rising = np.lexsort((weights, arcs[:, 1]))
        _, starts, counts = np.unique(arcs[rising, 1], return_index=True, return_counts=True)
        stars = weights[rising[starts[counts >= k, None] + np.arange(k)]]
        known = stars.sum(axis=1).min(initial=known)
    return known


def _are_nested(spans: Ints, n: int) -> bool:
    """Whether each holds a vertex, and any two that meet lie one within the other."""
    ends = [n]
    for begin, end in spans[np.lexsort((-spans[:, 1], spans[:, 0]))].tolist():
        while len(ends) > 1 and ends[-1] <= begin:
            ends.pop()
        if not 0 <= begin < end <= ends[-1]:
            return False
        ends.append(end)
    return True


def _arcs_below(
    problem: Problem, limit: Floats, order: Evidence, rank: Ints, shared: Floats
) -> Iterator[tuple[Edges, Floats]]:
    """The arcs that cost less than their head's limit, and their costs, some heads at a time.

    An arc costs its weight, plus the least of ``shared`` between the ranks of its ends. The search
    is quick if the order keeps close vertices close, and right in any case.
    """
    n, space = problem.n, problem.space
    minima = [shared]  # row j has the least of 2^j in a row
    while (width := 2 ** (len(minima) - 1)) * 2 < n:
        minima.append(np.minimum(minima[-1], np.roll(minima[-1], -width)))
    table, halvings = np.array(minima), np.frexp(np.arange(n))[1].astype(np.int64) - 1

    pairs = listed_pairs(space)[0] if space.kind == LINKS else problem.keep[:0]
    for edges, weights in ((pairs, edge_weights(space, pairs)), (problem.keep, 0.0)):
        low, high = np.sort(rank[edges], axis=1).T
        row = halvings[high - low]
        costs = np.tile(weights + np.minimum(table[row, low], table[row, high - 2**row]), 2)
        arcs = np.concatenate((edges, edges[:, ::-1]))
        yield arcs[costs < limit[arcs[:, 1]]], costs[costs < limit[arcs[:, 1]]]
    if space.kind == LINKS:
        return
    fits = isinstance(order, np.ndarray) and np.array_equal(np.sort(order), np.arange(n))
    boxes = _boxes(space, order if fits and isinstance(order, np.ndarray) else np.arange(n), rank)
    done, room = 0, min(_BLOCK, n * n) + n
    while done < n:
        arcs, costs = np.empty((room, 2), np.int64), np.empty(room)
        done, count = _search(space, boxes, limit, rank, table, halvings, done, arcs, costs)
        yield arcs[:count], costs[:count]


def _boxes(space: Space, order: Ints, rank: Ints) -> _Boxes:
    n = len(order)
    leaves = 2 ** ((n - 1) // _LEAF).bit_length()
    values = np.column_stack((space.data[:, : axes(space)], rank))[order]
    extremes = []
    for extreme in (np.minimum, np.maximum):
        levels = [extreme.reduceat(values, np.arange(leaves) * n // leaves)]
        while len(levels[0]) > 1:
            levels.insert(0, extreme(levels[0][::2], levels[0][1::2]))
        extremes.append(np.concatenate((levels[0], *levels)))
    return _Boxes(order.astype(np.int64), *extremes)


@kernel
def _search(
    space: Space,
    boxes: _Boxes,
    limit: Floats,
    rank: Ints,
    minima: Floats,
    halvings: Ints,
    done: int,
    arcs: Edges,
    costs: Floats,
) -> tuple[int, int]:
    """Fill in the arcs into further vertices while there is room. Returns both counts."""
    order, low, high = boxes
    n, leaves, last = len(order), len(low) // 2, low.shape[1] - 1
    stack, count = np.empty(128, np.int64), 0
    while done < n and count + n <= len(costs):
        v, stack[0], size = order[done], 1, 1
        done += 1
        while size:
            size -= 1
            box, total = stack[size], 0.0
            for axis in range(last):
                place = space.data[v, axis]
                gap = max(low[box, axis] - place, place - high[box, axis], 0.0)
                total = accumulate(space.kind, total, gap)
            least = length(space.kind, total)
            if least > space.longest:
                continue
            one, other = min(rank[v], int(low[box, last])), max(rank[v], int(high[box, last]))
            if least + _least(minima, halvings, one, other) >= limit[v]:
                continue
            if box < leaves:
                stack[size], stack[size + 1] = 2 * box, 2 * box + 1
                size += 2
                continue
            for u in order[(box - leaves) * n // leaves : (box - leaves + 1) * n // leaves]:
                cost = distance(space, u, v)
                if u != v and cost < limit[v]:
                    cost += _least(minima, halvings, min(rank[u], rank[v]), max(rank[u], rank[v]))
                    if cost < limit[v]:
                        arcs[count, 0], arcs[count, 1], costs[count] = u, v, cost
                        count += 1
    return done, count


@routine
def _least(minima: Floats, halvings: Ints, low: int, high: int) -> float:
    if low == high:
        return 0.0
    row = halvings[high - low]
    return min(minima[row, low], minima[row, high - (1 << row)])
