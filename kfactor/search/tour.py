"""Chained Lin–Kernighan on a tour, for degree 2, where connectivity needs no test.

A chain opens the tour at an edge, which leaves a path from a fixed vertex to a loose end. Each step
joins the loose end to a candidate, and reverses the path behind that. The steps are only noted: a
vertex's place is found by replaying them, and the tour itself changes once a chain has paid off.
"""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import Edges, Ints, cycle_edges
from kfactor.compiled import kernel, routine
from kfactor.instances.space import Space, distance
from kfactor.search.candidates import Candidates
from kfactor.search.chain import Chain, offer
from kfactor.search.progress import (
    LOGGED,
    ROUNDING,
    WAITING,
    WORK,
    SearchProgress,
    book_gain,
    book_kick,
    draw,
    keep_if_best,
    pop,
    push,
    settle,
    wander,
)

_LOG = 10_000  # reversals that can be taken back


class ArrayTour(NamedTuple):
    """The order, each vertex's place in it, the reversals since the last kick, the best order."""

    order: Ints
    place: Ints
    log: Ints
    best: Ints

    def best_edges(self) -> Edges:
        """The best tour so far."""
        return cycle_edges(self.best)


def tour_of(order: Ints) -> ArrayTour:
    """The search's own copy of a tour."""
    return ArrayTour(order.copy(), np.argsort(order), np.zeros((_LOG, 2), np.int64), order.copy())


@kernel
def search_tour(
    space: Space,
    candidates: Candidates,
    tour: ArrayTour,
    chain: Chain,
    progress: SearchProgress,
    until: int,
    heat: float,
) -> None:
    """Improve, kick, and improve again, until the work done reaches this number.

    A kick may end heavier by about ``heat`` times the weight of one of its edges.
    """
    counts = progress.counts
    while counts[WORK] < until:
        if counts[WAITING]:
            first = pop(progress)
            for direction in (1, -1):
                steps, gain = _find_chain(
                    space, candidates, tour, chain, progress, first, direction
                )
                if steps:
                    _follow(tour, chain, progress, first, steps)
                    book_gain(progress, gain)
                    break
            continue
        if settle(progress, counts[LOGGED] <= _LOG):
            for entry in range(counts[LOGGED] - 1, -1, -1):
                _reverse(tour, counts, tour.log[entry, 0], tour.log[entry, 1])
        keep_if_best(progress, tour.order, tour.best)
        counts[LOGGED] = 0
        _double_bridge(space, candidates, tour, chain.path, progress, heat)
    keep_if_best(progress, tour.order, tour.best)


@routine
def _find_chain(
    space: Space,
    candidates: Candidates,
    tour: ArrayTour,
    chain: Chain,
    progress: SearchProgress,
    first: int,
    direction: int,
) -> tuple[int, float]:
    """The number of steps of an improving chain and its gain, or zeros.

    Step i joins ``path[2i + 1]`` to ``path[2i + 2]``, and reverses from place ``pivots[i]`` on.
    """
    starts, heads, weights = candidates
    breadth, path, pivots, gains, sizes, options, values, found, tried, _ = chain
    order, place = tour.order, tour.place
    n, origin = len(order), place[first]
    path[1] = order[(origin - direction) % n]
    gains[0] = distance(space, first, path[1])
    sizes[0] = gains[0]
    depth, fresh, best_gain, best_steps, work = 0, True, 0.0, 0, 0
    while depth >= 0:
        if fresh:
            end, count = path[2 * depth + 1], 0
            for arc in range(starts[end], starts[end + 1]):
                gain = gains[depth] - weights[arc]
                if gain <= best_gain or not breadth[depth]:
                    break
                partner = heads[arc]
                at = direction * (place[partner] - origin)
                at += n * (at < 0)
                for step in range(depth):
                    if at >= pivots[step]:
                        at = pivots[step] + n - 1 - at
                if at == 0 or at == n - 2:
                    continue
                behind = at + 1
                for step in range(depth - 1, -1, -1):
                    if behind >= pivots[step]:
                        behind = pivots[step] + n - 1 - behind
                behind = origin + direction * behind
                loose = order[behind + n * (behind < 0) - n * (behind >= n)]
                work += 4 + depth // 4
                spent = False  # an edge that the chain has added stays
                for step in range(depth):
                    u, v = path[2 * step + 1], path[2 * step + 2]
                    spent |= (u == partner and v == loose) or (v == partner and u == loose)
                if not spent:
                    gain += distance(space, partner, loose)
                    option = (at * n + partner) * n + loose  # three numbers below n in one
                    count = offer(options, values, depth, count, breadth[depth], option, gain)
            found[depth], tried[depth] = count, 0
        fresh = tried[depth] < found[depth]
        if not fresh:
            if best_steps:
                break
            depth -= 1
            continue
        option, gain = options[depth, tried[depth]], values[depth, tried[depth]]
        tried[depth] += 1
        pivots[depth] = option // (n * n) + 1
        depth += 1
        path[2 * depth], path[2 * depth + 1] = option // n % n, option % n
        closing = distance(space, path[2 * depth + 1], first)
        gains[depth], sizes[depth] = gain, sizes[depth - 1] + gain + closing
        if gain - closing > best_gain + ROUNDING * sizes[depth]:
            best_gain, best_steps = gain - closing, depth
    progress.counts[WORK] += work + 10
    return best_steps, best_gain


@routine
def _follow(
    tour: ArrayTour, chain: Chain, progress: SearchProgress, first: int, steps: int
) -> None:
    """Carry out the chain's first steps, each by reversing the shorter side of the tour."""
    n, place, path = len(tour.order), tour.place, chain.path
    for step in range(steps):
        start, stop = place[path[2 * step + 1]], place[path[2 * step + 3]]
        if (place[first] + 1) % n != start:
            start, stop = stop, start
        length = (stop - start) % n + 1
        if 2 * length > n:
            start, length = (stop + 1) % n, n - length
        _reverse(tour, progress.counts, start, length)
    path[0] = first
    for i in range(2 * steps + 2):
        push(progress, path[i])


@routine
def _reverse(tour: ArrayTour, counts: Ints, start: int, length: int) -> None:
    order, place, log, _ = tour
    if counts[LOGGED] < _LOG:
        log[counts[LOGGED], 0], log[counts[LOGGED], 1] = start, length
    counts[LOGGED] += 1
    counts[WORK] += length // 16
    n = len(order)
    i, j = start, (start + length - 1) % n
    for _step in range(length // 2):
        u, v = order[i], order[j]
        order[i], order[j], place[v], place[u] = v, u, i, j
        i = i + 1 if i + 1 < n else 0
        j = j - 1 if j else n - 1


@routine
def _double_bridge(
    space: Space,
    candidates: Candidates,
    tour: ArrayTour,
    cuts: Ints,
    progress: SearchProgress,
    heat: float,
) -> None:
    """Cut the tour before four vertices along a random walk, and turn A B C D into A D C B."""
    order, counts = tour.order, progress.counts
    n = len(order)
    reach, samples = 8 << draw(counts, 4), 1 << draw(counts, 7)
    counts[WORK] += 100 + 16 * samples
    v = 0
    for i in range(4):
        # Long edges are the ones that shape the tour, so the longest of a few is cut.
        u, longest_edge = wander(candidates, counts, v, draw(counts, reach)), -1.0
        for _sample in range(samples):
            u = wander(candidates, counts, u, 1) if i else draw(counts, n)
            weight = distance(space, u, order[tour.place[u] - 1])
            if weight > longest_edge:
                v, longest_edge = u, weight
        at = i
        while at and cuts[at - 1] >= tour.place[v]:
            if cuts[at - 1] == tour.place[v]:
                return
            cuts[at] = cuts[at - 1]
            at -= 1
        cuts[at] = tour.place[v]
    removed, added, longest = 0.0, 0.0, 0
    for i in range(4):
        before = order[cuts[i] - 1]
        removed += distance(space, before, order[cuts[i]])
        added += distance(space, before, order[cuts[i ^ 2]])
        push(progress, before)
        push(progress, order[cuts[i]])
        if (cuts[(i + 1) % 4] - cuts[i]) % n > (cuts[(longest + 1) % 4] - cuts[longest]) % n:
            longest = i
    for i in range(longest + 1, longest + 4):
        _reverse(tour, counts, cuts[i % 4], (cuts[(i + 1) % 4] - cuts[i % 4]) % n)
    start = cuts[(longest + 1) % 4]
    _reverse(tour, counts, start, (cuts[longest] - start) % n)
    book_kick(progress, removed, added, heat * removed / 4)
