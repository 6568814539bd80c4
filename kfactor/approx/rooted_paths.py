"""The cheapest rooted arcs among candidates: weighted matroid intersection by shortest paths.

Each vertex has a potential, and an arc's *level* is its cost less the potential of its head. The
chosen arcs are always an independent set of the least total level. Dijkstra's search from a vertex
that lacks an arc raises potentials until an independent arc comes down to level 0. It goes on from
a vertex by a new arc into it, to the head of any arc of that one's circuit.

A search stays within a tight set, which has only k pebbles. The vertices take turns in a shuffled
order, so the pebbles that are left lie evenly, and only the last few searches are large.
"""

from typing import NamedTuple

import numpy as np

from kfactor.approx.rooted_matroid import (
    INDEPENDENT,
    WORK,
    Game,
    Rooting,
    new_game,
    restart,
    tight_set,
)
from kfactor.arrays import Bools, Edges, Floats, Ints
from kfactor.compiled import kernel, routine
from kfactor.errors import VerificationError
from kfactor.graph.connectivity import shuffled
from kfactor.settings import Deadline

SLICE = 4_000_000
"""Nodes times k that are seen between two looks at the clock: some hundredths of a second."""
_TURN, _HEAP, _REACHED = range(3)


class Optimum(NamedTuple):
    """The game that holds the chosen arcs, and the potentials."""

    game: Game
    potential: Floats


class _Arcs(NamedTuple):
    """Those into v run from ``starts[v]`` to before ``starts[v + 1]``, by rising cost."""

    starts: Ints
    number: Ints
    tail: Ints
    head: Ints
    cost: Floats
    chosen: Bools


class _Search(NamedTuple):
    """A vertex waits in the heap for its distance, and once settled for each of its arcs in turn.

    Attributes:
        entering, leaving: the exchange that takes an arc away from the vertex.
        place: its place in the heap, or −1.
        cursor: where its next arc stands in ``number``, or −1 until it is settled.
    """

    turns: Ints
    potential: Floats
    distance: Floats
    entering: Ints
    leaving: Ints
    cursor: Ints
    reached: Ints
    heap: Ints
    keys: Floats
    place: Ints
    time: Floats
    state: Ints


def cheapest_among(rooting: Rooting, arcs: Edges, costs: Floats, deadline: Deadline) -> Optimum:
    """The optimum on these arcs, which must hold a solution.

    The costs and their sums must be exact in floating point, since ties decide what is exchanged.
    """
    n, game = rooting.n, new_game(rooting)
    number = np.lexsort((costs, arcs[:, 1]))
    starts = np.searchsorted(arcs[number, 1], np.arange(n + 1))
    ends = rooting.exits[arcs[:, 0]], arcs[:, 1].copy()
    table = _Arcs(starts, number, *ends, costs, np.zeros(len(arcs), np.bool_))
    turns = np.arange(n).repeat(rooting.demand)
    search = _Search(
        turns=turns[shuffled(len(turns))],
        potential=np.zeros(n),
        distance=np.full(n, np.inf),
        entering=np.zeros(n, np.int64),
        leaving=np.zeros(n, np.int64),
        cursor=np.full(n, -1),
        reached=np.zeros(n, np.int64),
        heap=np.zeros(n, np.int64),
        keys=np.zeros(n),
        place=np.full(n, -1),
        time=np.zeros(1),
        state=np.zeros(3, np.int64),
    )
    while search.state[_TURN] < len(turns):
        deadline.check("the rooted LP")
        if not _advance(game, table, search, game.state[WORK] + SLICE // rooting.k):
            raise VerificationError("the candidates of the rooted LP hold no solution")
    return Optimum(game, search.potential)


@kernel
def _advance(game: Game, arcs: _Arcs, search: _Search, until: int) -> bool:
    """Go on until all turns or so much work are done. False if a search runs out of arcs."""
    state, distance, cursor = search.state, search.distance, search.cursor
    while state[_TURN] < len(search.turns) and game.state[WORK] < until:
        game.state[WORK] += 1
        if not state[_REACHED]:
            search.time[0] = 0.0
            _offer(search, search.turns[state[_TURN]], 0.0, -1, -1)
        if not state[_HEAP]:
            return False
        v, level = search.heap[0], search.keys[0]
        search.time[0] = max(search.time[0], level)
        arc = arcs.number[cursor[v]] if cursor[v] >= 0 else -1
        cursor[v] = max(cursor[v] + 1, arcs.starts[v])
        while cursor[v] < arcs.starts[v + 1] and arcs.chosen[arcs.number[cursor[v]]]:
            cursor[v] += 1
        if cursor[v] < arcs.starts[v + 1]:
            _sift(search, v, distance[v] + arcs.cost[arcs.number[cursor[v]]] - search.potential[v])
        else:
            _pop(search)
        if arc < 0:
            continue
        size = tight_set(game, arcs.tail[arc], v, level)
        if size == INDEPENDENT:
            _augment(game, arcs, search, arc)
            continue
        for node in game.queue[:size]:
            for old in game.arc[game.first[node] : game.first[node + 1]]:
                if old >= 0:
                    head = arcs.head[old]
                    further = level - arcs.cost[old] + search.potential[head]
                    if further < distance[head]:
                        _offer(search, head, further, arc, old)
    return True


@routine
def _offer(search: _Search, v: int, distance: float, entering: int, leaving: int) -> None:
    """A shorter way to v. What is due now comes before all arcs, so that the low ones are known."""
    if search.distance[v] == np.inf:
        search.reached[search.state[_REACHED]] = v
        search.place[v] = search.state[_HEAP]
        search.state[_REACHED] += 1
        search.state[_HEAP] += 1
    search.distance[v], search.entering[v], search.leaving[v] = distance, entering, leaving
    _sift(search, v, distance if distance > search.time[0] else -np.inf)


@routine
def _augment(game: Game, arcs: _Arcs, search: _Search, arc: int) -> None:
    """Make the exchanges that lead to this independent arc, raise the potentials, end the turn."""
    restart(game)
    while arc >= 0:
        v = arcs.head[arc]
        slot = game.first[v]
        while game.arc[slot] != search.leaving[v]:
            slot += 1
        if game.arc[slot] >= 0:
            arcs.chosen[game.arc[slot]] = False
        game.target[slot], game.arc[slot], arcs.chosen[arc] = arcs.tail[arc], arc, True
        arc = search.entering[v]
    for v in search.reached[: search.state[_REACHED]]:
        search.potential[v] += max(0.0, search.time[0] - search.distance[v])
        search.distance[v], search.cursor[v] = np.inf, -1
    search.state[_REACHED] = search.state[_HEAP] = 0
    search.state[_TURN] += 1


@routine
def _pop(search: _Search) -> None:
    search.state[_HEAP] -= 1
    last = search.state[_HEAP]
    if last:
        search.place[search.heap[last]] = 0
        _sift(search, search.heap[last], search.keys[last])


@routine
def _sift(search: _Search, v: int, key: float) -> None:
    """Give v this key, and move it up or down the heap."""
    heap, keys, size, here = search.heap, search.keys, search.state[_HEAP], search.place[v]
    while True:
        other = (here - 1) >> 1
        if not here or keys[other] <= key:
            other = 2 * here + 1
            other += other + 1 < size and keys[other + 1] < keys[other]
            if other >= size or keys[other] >= key:
                break
        search.place[heap[other]], heap[here], keys[here] = here, heap[other], keys[other]
        here = other
    heap[here], keys[here], search.place[v] = v, key, here
