"""Variable-depth search for alternating cycles that lighten a graph and keep it k-connected.

In the manner of Lin and Kernighan, a chain removes an edge, adds a candidate at the loose end,
removes an edge there, and so on while it has gained more than it spent. It is closed as soon as
that pays and the guard allows it. Where degrees may change, a chain may also stay open.
"""

import numpy as np

from kfactor.arrays import Ints
from kfactor.compiled import kernel, routine
from kfactor.instances.space import Space, distance
from kfactor.search.candidates import Candidates
from kfactor.search.chain import OPTIONS, Chain, offer
from kfactor.search.guard import Guard, breaks_known_cut
from kfactor.search.half_edges import LOG, HalfEdges, exchange, plan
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

_PATIENCE = 2_000_000  # work that the chains from one half-edge may take
_SLIGHT = 0.3  # a chain ends at an edge that weighs less than this share of its first


@kernel
def search_cycles(
    space: Space,
    candidates: Candidates,
    graph: HalfEdges,
    guard: Guard,
    chain: Chain,
    progress: SearchProgress,
    until: int,
    heat: float,
) -> None:
    """Improve, kick, and improve again, until the work done reaches this number.

    A kick may end heavier by about ``heat`` times the weight of one of its edges.
    """
    counts, log, owner = progress.counts, graph.log, graph.owner
    while counts[WORK] < until:
        if counts[LOGGED] > LOG // 2:
            settle(progress, False)
            counts[LOGGED] = 0
        if counts[WAITING]:
            start = counts[LOGGED]
            gain = _improve(space, candidates, graph, guard, chain, counts, pop(progress))
            if gain:
                _wake(graph, progress, start)
                book_gain(progress, gain)
            continue
        if settle(progress, True):
            exchange(space, graph, guard, counts, 0)
        keep_if_best(progress, graph.mate, graph.best)
        counts[LOGGED] = 0
        stop = _plan_kick(candidates, graph, chain.path, counts)
        if stop and exchange(space, graph, guard, counts, stop):
            removed, added = 0.0, 0.0
            for entry in range(stop):
                weight = distance(space, owner[log[entry, 0]], owner[log[entry, 1]])
                removed += weight * (log[entry, 2] < 0)
                added += weight * (log[entry, 2] > 0)
            _wake(graph, progress, 0)
            book_kick(progress, removed, added, 2 * heat * (removed or added) / stop)
    keep_if_best(progress, graph.mate, graph.best)


@routine
def _wake(graph: HalfEdges, progress: SearchProgress, start: int) -> None:
    """Queue the half-edges changed since this entry of the log, and longer ones beside them."""
    starts, owner, weight = graph.starts, graph.owner, graph.weight
    for i in range(2 * start, 2 * progress.counts[LOGGED]):
        half = graph.log[i // 2, i % 2]
        for own in range(starts[owner[half]], starts[owner[half] + 1]):
            if own == half or graph.free or weight[own] > weight[half]:
                push(progress, own)


@routine
def _improve(
    space: Space,
    candidates: Candidates,
    graph: HalfEdges,
    guard: Guard,
    chain: Chain,
    counts: Ints,
    opened: int,
) -> float:
    """Carry out the first improving exchange from this half-edge. Returns its gain, or 0."""
    owner, mate, degree, taken = graph.owner, graph.mate, graph.degree, graph.taken
    breadth, path, _, _, sizes, options, values, found, tried, followed = chain
    low = graph.low
    first, give_up, gained = owner[opened], counts[WORK] + _PATIENCE, 0.0
    if taken[opened]:
        return gained
    options[0, 0], values[0, 0] = opened, graph.weight[opened]
    level, found[0], tried[0], followed[0], sizes[0] = 0, 1, 0, 0, 0.0
    while level >= 0:
        counts[WORK] += 4
        exhausted = tried[level] == found[level] or followed[level] == breadth[level]
        if exhausted or gained or counts[WORK] > give_up:
            level -= 1
            if level >= 0:
                taken[path[2 * level]] = taken[path[2 * level + 1]] = False
            continue
        half, gain = options[level, tried[level]], values[level, tried[level]]
        tried[level] += 1
        path[2 * level], path[2 * level + 1] = half, mate[half]
        end, length, unused = owner[mate[half]], 2 * level + 2, mate[half] == half
        closing = distance(space, end, first)
        may_close = level > 0 and not unused and closing < np.inf
        closing = closing if closing < np.inf else 0.0
        size = sizes[level] + gain + closing

        may_stay_open = (
            graph.free and degree[first] > low[first] and (unused or degree[end] > low[end])
        )
        breaks = False
        for closed in range(1 - may_stay_open, 1 + may_close):
            breaks = breaks_known_cut(guard, owner, path, length, closed)
            net = gain - closed * closing
            if not breaks and net > ROUNDING * size:
                stop = plan(graph, counts[LOGGED], path, length, closed)
                if exchange(space, graph, guard, counts, stop):
                    gained = net
                    break
                breaks = breaks_known_cut(guard, owner, path, length, closed)
        # As in a 3-opt move on a tour, the second exchange may make up for the first. Later ones
        # must hold. Steps inside a cluster cost almost nothing, and would never end a chain.
        slight = graph.weight[half] < _SLIGHT * graph.weight[opened]
        if gained or unused or slight or (breaks and level > 1):
            continue
        followed[level] += 1
        level += 1
        taken[half] = taken[mate[half]] = True
        sizes[level], followed[level], tried[level] = size, 0, 0
        found[level] = _continuations(candidates, graph, chain, counts, level, gain)
    return gained


@routine
def _continuations(
    candidates: Candidates, graph: HalfEdges, chain: Chain, counts: Ints, level: int, gain: float
) -> int:
    """Rank the half-edges that the loose end could be joined to, and return their number."""
    starts, owner, mate, weight = graph.starts, graph.owner, graph.mate, graph.weight
    taken, barred, path, values = graph.taken, graph.barred, chain.path, chain.values
    if not chain.breadth[level]:
        return 0
    end, mark = owner[path[2 * level - 1]], counts[WORK]
    for own in range(starts[end], starts[end + 1]):
        if graph.simple or taken[own]:
            barred[owner[mate[own]]] = mark
    for i in range(1, 2 * level - 1):
        if graph.simple and owner[path[i]] == end:
            barred[owner[path[i + 1 if i % 2 else i - 1]]] = mark
    room = min(OPTIONS, chain.breadth[level] + 3)  # some will break a known cut
    found, work = 0, level + starts[end + 1] - starts[end]
    for arc in range(candidates.starts[end], candidates.starts[end + 1]):
        rest, partner = gain - candidates.weights[arc], candidates.heads[arc]
        if rest < 0 or (rest == 0 and not (graph.free and level == 1)):  # two for one pays at a tie
            break
        if barred[partner] == mark:
            continue
        work += starts[partner + 1] - starts[partner]
        last = -1
        for half in range(starts[partner], starts[partner + 1]):
            value = rest + weight[half]
            if (found == room and value <= values[level, room - 1]) or taken[half]:
                continue
            if owner[mate[half]] != last:  # copies of an edge are alike, as are unused halves
                found = offer(chain.options, values, level, found, room, half, value)
            last = owner[mate[half]]
    counts[WORK] += work
    return found


@routine
def _plan_kick(candidates: Candidates, graph: HalfEdges, path: Ints, counts: Ints) -> int:
    """Plan one or two random exchanges close to each other. Returns the log's length, or 0."""
    starts, owner, mate, taken = graph.starts, graph.owner, graph.mate, graph.taken
    v, stop = draw(counts, len(starts) - 1), 0
    adding = graph.free and draw(counts, 2) == 0  # a new edge, between two unused half-edges
    samples, reach = 1 + draw(counts, 16), 1 + draw(counts, 4)
    for _exchange in range(1 + draw(counts, 2)):
        length = 0
        for _edge in range(2 if adding else 2 + draw(counts, 2)):
            # Long edges are the ones that shape the graph, so the longest of a few is taken.
            chosen, v = -1, wander(candidates, counts, v, draw(counts, reach))
            for _sample in range(samples):
                u = wander(candidates, counts, v, 1)
                half = starts[u] + draw(counts, starts[u + 1] - starts[u])
                if half == starts[u + 1] or taken[half] or adding != (mate[half] == half):
                    continue
                if chosen < 0 or graph.weight[half] > graph.weight[chosen]:
                    chosen = half
            if chosen >= 0:
                path[length], path[length + 1] = chosen, mate[chosen]
                taken[chosen] = taken[mate[chosen]] = True
                length += 2
                v = owner[mate[chosen]]
        if length > 2:
            stop = plan(graph, stop, path, length, 1 - adding)
        elif length:
            taken[path[0]] = taken[path[1]] = False
    for entry in range(stop):
        taken[graph.log[entry, 0]] = taken[graph.log[entry, 1]] = False
    return stop
