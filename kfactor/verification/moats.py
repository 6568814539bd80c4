"""The lower bound that degree prices and nested moats give, worked out over all pairs.

The vertices are parted into atoms, and a tree on the atoms merges them at rising times. A set's
moat is as wide as the time from its forming to its merging, where an atom forms at minus its head
start. Each moat is a multiplier on the cut around its set. So a pair's reduced cost is its weight,
less both degree prices and the moats that it crosses, and any such multipliers give a bound.
Nothing in the evidence is trusted: poor evidence gives a weak bound, or a FalseClaim.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from kfactor.arrays import UNLIMITED, Edges, Floats, Ints, degrees_of, distinct_edges
from kfactor.instances.space import restrict
from kfactor.problem import Problem
from kfactor.verification.cheapest import line_up
from kfactor.verification.claims import require
from kfactor.verification.pairs import minima_tree, smallest, undercutting_pair

_ROUNDING = 2.0**-48  # of the largest multipliers: more than any reduced cost is off by


class Moats(NamedTuple):
    """A price and an atom per vertex, a head start per atom, and a time per pair of the tree."""

    price: Floats
    atom: Ints
    head_start: Floats
    tree: Edges
    times: Floats


class Tolls(NamedTuple):
    """What the multipliers charge each pair, and what they earn.

    A pair pays both potentials, less the least of ``between`` from one rank to just before the
    other. Arithmetic on these is off by less than ``margin``.
    """

    potential: Floats
    rank: Ints
    between: Floats
    margin: float
    earnings: Callable[[], Floats]


def tolls_of(problem: Problem, moats: Moats) -> Tolls:
    """The multipliers, after raising those whose sign is wrong."""
    price, atom, head_start, tree, times = moats
    count, rising = len(head_start), np.argsort(times, kind="stable")
    require(np.array_equal(np.unique(atom), np.arange(count)), "the moats' atoms are no partition")
    require(len(tree) == count - 1 == len(times), "the moats have no spanning tree")
    require(np.isfinite(np.concatenate((price, head_start, times))).all(), "a moat is not finite")
    line, join = line_up(atom[tree[rising]])
    require(len(line), "the moats' tree has a cycle")
    merges = times[rising][join[line[:-1]]]  # between each atom of the line and the next
    sides = np.concatenate(([np.inf], merges, [np.inf]))
    first = np.minimum(sides[:-1], sides[1:])
    head_start = np.maximum(head_start[line], -first) if count > 1 else np.zeros(1)

    place = np.argsort(line)[atom]
    order = np.argsort(place, kind="stable")
    between = 2 * head_start[place[order]]
    between[np.flatnonzero(np.diff(place[order]))] = -2 * merges
    price = np.where(problem.high < UNLIMITED, price, np.maximum(price, 0))
    earnings = partial(_earnings, problem, price, place, head_start, merges)
    size = 2 * np.abs(price).max() + 2 * np.abs(head_start).max() + np.abs(between).max()
    end = -between.min() / 2  # so that no value between is negative
    potential, margin = price + head_start[place] + end, _ROUNDING * size
    return Tolls(potential, np.argsort(order), between + 2 * end, margin, earnings)


def moat_bound(problem: Problem, moats: Moats, known: Edges, order: Ints) -> float:
    """What the new links weigh at least. Only ``known`` pairs may have a negative reduced cost.

    ``order`` lists the vertices so that close ones are close, which only speeds up the search.
    """
    n, (potential, rank, between, margin, earnings) = problem.n, tolls_of(problem, moats)
    require(np.array_equal(np.sort(order), np.arange(n)), "the order misses a vertex")
    known, minima = distinct_edges(np.vstack((known, problem.keep)), n), minima_tree(between)
    local, exempt = restrict(problem.space, order), np.argsort(order)[known]
    missed = undercutting_pair(local, potential[order] - margin, rank[order], minima, exempt)
    require(not missed, "a pair crosses more moats than it weighs")

    kept, most = problem.copy_bounds(known)
    toll = potential[known].sum(axis=1) - smallest(minima, rank[known])
    own = np.minimum(problem.costs(known) - toll, 0) * (most - kept) - toll * kept
    ends = np.minimum(problem.high, (n - 1.0) * problem.most_new_copies)
    blur = 2 * margin * float(ends.sum() + degrees_of(problem.keep, n).sum())
    terms = np.concatenate((earnings(), own[own != 0], [-blur]))
    return math.fsum(terms.tolist()) - _ROUNDING * float(np.abs(terms).sum())


def _earnings(
    problem: Problem, price: Floats, place: Ints, head_start: Floats, merges: Floats
) -> Floats:
    by_degrees = price * np.where(price < 0, problem.high, problem.low)
    if not (len(merges) and problem.k):
        return by_degrees
    return np.concatenate((by_degrees, _moat_earnings(problem, place, head_start, merges)))


def _moat_earnings(problem: Problem, place: Ints, head_start: Floats, merges: Floats) -> Floats:
    """Each moat's width, times the edges that must cross it. Every set is a stretch of the line."""
    sets, stack = [], [(0, math.inf)]  # the first atom and the merging time of each open set
    for last, (start, time) in enumerate(
        zip(head_start.tolist(), [*merges.tolist(), math.inf], strict=True)
    ):
        first, formed = last, -start
        while True:
            merged = min(time, stack[-1][1])
            if merged < math.inf:
                sets.append((first, last + 1, merged - formed))
            if stack[-1][1] > time or len(stack) == 1:
                break
            first, formed = stack.pop()
        stack.append((first, time))
    firsts, stops, widths = map(np.array, zip(*sets, strict=True))
    crossing = np.full(len(widths), problem.k)
    if problem.degrees is not None:
        sums = np.concatenate(([0], np.cumsum(np.bincount(place, problem.degrees).astype(int))))
        crossing += (sums[stops] - sums[firsts] + problem.k) % 2
    by_cuts: Floats = widths * crossing
    if head_start.any() or 2 * merges.sum() <= by_cuts.sum():
        return by_cuts
    return 2 * merges  # at every moment, at least p − 1 edges join the p sets
