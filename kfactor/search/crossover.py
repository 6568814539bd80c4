"""Nagata and Kobayashi's edge assembly crossover of two tours, A and B.

The edges that only one of them has fall into cycles that alternate between the two. A child is A
with one such cycle's edges exchanged. That can leave subtours, which are then joined, the smallest
first, by the cheapest exchange of two edges. The best child takes A's place: the one that saves
the most weight for the variety that the population loses by it.
"""

from typing import NamedTuple

import numpy as np

from kfactor.arrays import Floats, Ints
from kfactor.compiled import kernel, routine
from kfactor.instances.space import Space, distance
from kfactor.search.candidates import Candidates
from kfactor.search.progress import ROUNDING, WORK, draw

_CHILDREN = 30  # of two parents, as in the paper


class Population(NamedTuple):
    """In tour t, vertex v lies between ``links[v, 2t]`` and ``links[v, 2t + 1]``.

    ``entropy[c]`` is what an edge that c of the tours have adds to their variety.
    """

    links: Ints
    weights: Floats
    entropy: Floats


class _Child(NamedTuple):
    """A's links, order and places; the child's links; and the vertices at which the two differ.

    ``touched[0]`` counts those. A cycle leaves stretches of A's order: place i lies in
    ``segment[i]``, which begins at its entry of ``cuts``, and belongs to a ``subtour`` of some
    ``length``.
    """

    parent: Ints
    order: Ints
    place: Ints
    links: Ints
    touched: Ints
    segment: Ints
    cuts: Ints
    subtour: Ints
    length: Ints


@kernel
def breed(
    space: Space, candidates: Candidates, population: Population, counts: Ints, a: int, b: int
) -> None:
    """Replace tour a by its best child with tour b, if any is lighter."""
    everyone, n = population.links, len(population.links)
    own, links = np.empty((n, 2), np.int64), np.empty((n, 2), np.int64)
    unshared = np.empty((n, 4), np.int64)  # A's two links and B's, with -1 for those that both have
    for v in range(n):
        for side in range(2):
            of_a, of_b = everyone[v, 2 * a + side], everyone[v, 2 * b + side]
            own[v, side] = links[v, side] = of_a
            unshared[v, side] = -1 if _has(everyone, v, 2 * b, of_a) else of_a
            unshared[v, 2 + side] = -1 if _has(everyone, v, 2 * a, of_b) else of_b
    order, place, before, v = np.empty(n, np.int64), np.empty(n, np.int64), own[0, 0], 0
    for i in range(n):
        order[i], place[v] = v, i
        before, v = v, own[v, 0] + own[v, 1] - before
    touched, segment = np.empty(6 * n + 1, np.int64), np.empty(n, np.int64)
    cuts, subtour, length = np.empty(n + 1, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    child = _Child(own, order, place, links, touched, segment, cuts, subtour, length)
    counts[WORK] += 2 * n

    cycles, firsts = np.empty(2 * n, np.int64), np.zeros(_CHILDREN + 1, np.int64)
    chosen, best_value, best_gain = -1, 0.0, 0.0
    room = np.empty(n, np.int64), np.empty(2 * n + 1, np.int64), np.empty((n, 2), np.int64)
    count = _alternating_cycles(unshared, counts, cycles, firsts, room)
    for turn in range(count + 1):  # the last turn makes the best child again, and keeps it
        if (cycle := turn if turn < count else chosen) < 0:
            return
        gain = _make(space, candidates, child, counts, cycles[firsts[cycle] : firsts[cycle + 1]])
        if turn < count and gain > ROUNDING * population.weights[a]:
            value = gain / max(_variety_lost(population, child, counts), 1e-9)
            if value > best_value:
                chosen, best_value, best_gain = turn, value, gain
        for i in range(1, touched[0] + 1):
            for side in range(2):
                if turn == count:
                    everyone[touched[i], 2 * a + side] = links[touched[i], side]
                else:
                    links[touched[i], side] = own[touched[i], side]
    population.weights[a] -= best_gain


@routine
def _has(links: Ints, v: int, column: int, partner: int) -> bool:
    return (links[v, column] == partner) | (links[v, column + 1] == partner)


@routine
def _alternating_cycles(
    unshared: Ints, counts: Ints, cycles: Ints, firsts: Ints, room: tuple[Ints, Ints, Ints]
) -> int:
    """Split random cycles off, and return their number. Each begins with an edge of A."""
    n, count = len(unshared), 0
    (starts, walk, seen), waiting = room, 0
    for v in range(n):
        starts[waiting], seen[v, 0], seen[v, 1] = v, -1, -1
        waiting += int(unshared[v, 0] + unshared[v, 1] > -2)
    while waiting and count < _CHILDREN:
        pick, waiting = draw(counts, waiting), waiting - 1
        walk[0], starts[pick], last = starts[pick], starts[waiting], 0
        seen[walk[0], 0] = 0
        for _step in range(2 * n):
            u, column = walk[last], 2 * (last % 2)
            side = column + draw(counts, 2)
            v = unshared[u, side] if unshared[u, side] >= 0 else unshared[u, side ^ 1]
            if v < 0 or count == _CHILDREN:
                break
            unshared[u, column + int(unshared[u, column] != v)] = -1
            unshared[v, column + int(unshared[v, column] != u)] = -1
            counts[WORK] += 2
            last += 1
            walk[last], met = v, seen[v, last % 2]
            if met < 0:
                seen[v, last % 2] = last
                continue
            for i in range(met, last):
                cycles[firsts[count] + i - met] = walk[i + met % 2]
                seen[walk[i], i % 2] = -1
            count += 1
            firsts[count], seen[v, met % 2], last = firsts[count - 1] + last - met, met, met
        seen[walk[0], 0] = -1
    return count


@routine
def _make(space: Space, candidates: Candidates, child: _Child, counts: Ints, cycle: Ints) -> float:
    """Turn the child, a copy of A, into a tour with the cycle's other edges. Returns the gain."""
    _, order, place, links, touched, segment, cuts, subtour, length = child
    n, size, gain = len(order), len(cycle) // 2, 0.0
    subtour, touched[0] = subtour[:size], 0
    for i in range(2 * size):
        u, after, before = cycle[i], cycle[(i + 1) % (2 * size)], cycle[i - 1]
        _relink(child, u, before if i % 2 else after, after if i % 2 else before)
        gain += distance(space, u, after) * (1 - 2 * (i % 2))
        if i % 2 == 0:
            at, cut = i // 2, place[u] if (place[after] + 1) % n == place[u] else place[after]
            while at and cuts[at - 1] > cut:
                cuts[at] = cuts[at - 1]
                at -= 1
            cuts[at] = cut
    cuts[size] = n + cuts[0]  # segment s has the places from cuts[s] to just before cuts[s + 1]
    _fill(segment[: cuts[0]], size - 1)
    for s in range(size):
        _fill(segment[cuts[s] : min(n, cuts[s + 1])], s)
        subtour[s], length[s] = s, cuts[s + 1] - cuts[s]
    for i in range(1, 2 * size, 2):
        ends = segment[place[cycle[i]]], segment[place[cycle[(i + 1) % (2 * size)]]]
        _merge(subtour, length, subtour[ends[0]], subtour[ends[1]])
    counts[WORK] += 20 + n // 64 + 6 * size + size * size // 16

    starts, heads, weights = candidates
    while True:
        smallest = subtour[0]
        for s in range(size):
            smallest = s if 0 < length[s] < length[smallest] else smallest
        if length[smallest] == n:
            return gain
        least, best, work = np.inf, (0, 0, 0, 0), size // 4 + length[smallest]
        for s in range(size):
            for at in range(cuts[s], cuts[s + 1] if subtour[s] == smallest else cuts[s]):
                u = order[at - n * (at >= n)]
                for arc in range(starts[u], starts[u + 1]):
                    v = heads[arc]
                    if subtour[segment[place[v]]] == smallest:
                        continue
                    work += 4
                    for i in range(2):
                        x = links[u, i]
                        spent = weights[arc] - distance(space, u, x)
                        for j in range(2):
                            y = links[v, j]
                            cost = spent - distance(space, v, y)
                            if cost < least and (cost := cost + distance(space, x, y)) < least:
                                least, best = cost, (u, x, v, y)
        counts[WORK] += work
        if least == np.inf:
            return -np.inf
        for i in range(4):
            _relink(child, best[i], best[i ^ 1], best[i ^ 2])
        _merge(subtour, length, smallest, subtour[segment[place[best[2]]]])
        gain -= least


@routine
def _fill(values: Ints, value: int) -> None:
    for i in range(len(values)):
        values[i] = value


@routine
def _relink(child: _Child, v: int, old: int, new: int) -> None:
    links, touched = child.links, child.touched
    if links[v, 0] == child.parent[v, 0] and links[v, 1] == child.parent[v, 1]:
        touched[0] += 1
        touched[touched[0]] = v
    links[v, int(links[v, 0] != old)] = new


@routine
def _merge(subtour: Ints, length: Ints, one: int, other: int) -> None:
    if one != other:
        length[other], length[one] = length[other] + length[one], 0
        for s in range(len(subtour)):
            subtour[s] = other if subtour[s] == one else subtour[s]


@routine
def _variety_lost(population: Population, child: _Child, counts: Ints) -> float:
    everyone, _, entropy = population
    lost = 0.0
    for i in range(1, child.touched[0] + 1):
        v = child.touched[i]
        for j in range(4):
            links, others = (child.links, child.parent) if j < 2 else (child.parent, child.links)
            partner, have = links[v, j % 2], 0
            if v < partner and not _has(others, v, 0, partner):
                for column in range(everyone.shape[1]):
                    have += int(everyone[v, column] == partner)
                lost += entropy[have] - entropy[have + (1 if j < 2 else -1)]
    counts[WORK] += child.touched[0] * (1 + everyone.shape[1] // 32)
    return lost
